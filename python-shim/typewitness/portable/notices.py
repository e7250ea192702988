"""Tells the user of a problem. Python 2 runs this too.

Under `annotate run` a notice is left as a file, to be shown once however many processes had it,
and so that tests which compare a child's stderr still pass.
"""

from os import O_APPEND, O_CREAT, O_WRONLY, close, sep, write
from os import open as open_descriptor

STDERR = 2


def leave(journals, run, line):
    # type: (str, str, bytes) -> bool
    """Appends to the run's file of notices. That the file exists says that Python started."""
    try:
        descriptor = open_descriptor(journals + sep + run + ".log", O_APPEND | O_CREAT | O_WRONLY, 438)
        try:
            return write(descriptor, line) == len(line)
        finally:
            close(descriptor)
    except EnvironmentError:  # noqa: UP024
        return False


def report(journals, run, name, text):
    # type: (str, str, str, str) -> None
    sentence = " ".join(text.split())
    encoded = sentence if isinstance(sentence, bytes) else sentence.encode("utf-8", "replace")
    if not (run and leave(journals, run, name.encode() + b" " + encoded + b"\n")):
        try:
            write(STDERR, b"typewitness: " + encoded + b" [" + name.encode() + b"]\n")
        except EnvironmentError:  # noqa: UP024
            pass
