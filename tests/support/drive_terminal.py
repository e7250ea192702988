"""Run a command in a pseudo-terminal, type at it, and print what it showed and how it ended.

The first argument is JSON: a list of [text to wait for, keys to type then]. In place of keys,
the name of a signal sends it.
"""

import json
import os
import pty
import signal
import sys
import termios

steps = json.loads(sys.argv[1])
pid, terminal = pty.fork()
if pid == 0:
    os.execvp(sys.argv[2], sys.argv[2:])

signal.signal(signal.SIGALRM, lambda *_: os.kill(pid, signal.SIGKILL))
signal.alarm(180)
screen, cursor = b"", 0
while True:
    try:
        chunk = os.read(terminal, 65536)
    except OSError:  # how Linux says that the other end is closed
        break
    if not chunk:
        break
    screen += chunk
    while steps and steps[0][0].encode() in screen[cursor:]:
        keys = steps.pop(0)[1]
        if keys in signal.Signals.__members__:
            os.kill(pid, signal.Signals[keys])
        else:
            os.write(terminal, keys.encode())
        cursor = len(screen)

ending = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
cooked = termios.ICANON | termios.ECHO | termios.ISIG
result = {
    "screen": screen.decode(errors="replace"),
    "ending": ending,
    "untyped": steps,
    "isRestored": termios.tcgetattr(terminal)[3] & cooked == cooked,
}
print(json.dumps(result))
