"""This process's file of facts. Each is appended at once, so no way of dying loses it."""

import sys

from .files import OWN_FOLDER
from .notices import JournalError, report_presence
from .private import quote
from .unpatched import TYPE_CHECKING, os, use_real_builtins

if sys.version_info >= (3,):
    from _thread import RLock
else:
    from threading import RLock

if TYPE_CHECKING:
    from .files import Files  # noqa: F401
    from .settings import Settings  # noqa: F401

use_real_builtins(globals())

# collector/store/journal-format.ts reads this; docs/store.md describes it.
HEADER = "typewitness journal 2\t%d\n"
END = "end\n"
DATA_FOLDER = ".typewitness"
OPEN_FLAGS = os.O_CREAT | os.O_EXCL | os.O_RDWR | os.O_APPEND | getattr(os, "O_BINARY", 0)
STDERR = 2
CHUNK = 1 << 20


def _quoted(path):
    # type: (str) -> str
    return quote(path.decode("utf-8", "replace") if isinstance(path, bytes) else path)


def _create(path):
    # type: (str) -> int
    """Never as stdin, stdout or stderr: a program that has closed one may still write to it."""
    if not os.access(os.path.dirname(path), os.F_OK):
        _make_journal_folder(os.path.dirname(path))
    descriptors = [os.open(path, OPEN_FLAGS, 0o666)]
    while descriptors[-1] <= STDERR:
        descriptors.append(os.dup(descriptors[0]))
    for low in descriptors[:-1]:
        os.close(low)
    return descriptors[-1]


def _make_journal_folder(folder):
    # type: (str) -> None
    try:
        os.makedirs(folder)
    except OSError:
        if not os.access(folder, os.F_OK):  # else another process was quicker
            raise
    data_folder = os.path.dirname(folder)
    if os.path.basename(data_folder) == DATA_FOLDER:
        descriptor = os.open(
            os.path.join(data_folder, ".gitignore"), os.O_CREAT | os.O_WRONLY, 0o666
        )
        try:
            if not os.fstat(descriptor).st_size:
                os.write(descriptor, b"*\n")
        finally:
            os.close(descriptor)


def _read_all(descriptor):
    # type: (int) -> bytes
    os.lseek(descriptor, 0, os.SEEK_SET)
    return b"".join(iter(lambda: os.read(descriptor, CHUNK), b""))


class Journal(object):
    def __init__(self, settings, files):
        # type: (Settings, Files) -> None
        self._settings = settings
        self._folder = settings.journals
        self._files = files
        self._pid = os.getpid()
        self._lock = RLock()
        self._descriptor = -1
        self._identity = (0, 0)
        self._lines = []  # type: list[str]
        """Each character stands for one byte."""
        self._search_path = sys.path
        self._python = "%s,[%d,%d]" % ((_quoted(sys.executable or ""),) + sys.version_info[:2])
        self._interpreter = self._script = ""

    def add(self, topic, subject, body, witness="null\tnull"):
        # type: (str, str, str, str) -> None
        """Holds a fact for `flush`, which must follow before the program runs again."""
        self._lines.append("%s\t%s\t%s\t%s\n" % (topic, quote(subject), witness, body))

    def add_snapshot(self, digest, content):
        # type: (str, bytes) -> None
        text = content if isinstance(content, str) else content.decode("latin-1")
        self._lines.append("snapshot\t%s\t%d\n%s\n" % (digest, len(content), text))

    def add_script(self, path):
        # type: (str) -> None
        """Names the recorded file that runs as `__main__`."""
        self._script = "script\t%s\n" % quote(path)
        self._lines.append(self._script)

    def add_interpreter(self):
        # type: () -> None
        """Notes the interpreter and its search path, if they are not noted as they are now."""
        entries = []
        for entry in list(self._search_path):
            if type(entry) is str and entry != OWN_FOLDER + "boot":
                try:
                    folder = self._files.real_folder(entry)
                except (OSError, ValueError):
                    continue
                entries.append(_quoted(self._files.relative(folder) or folder))
        body = "[%s,[%s]]" % (self._python, ",".join(entries))
        if body != self._interpreter:
            self._interpreter = body
            self.add("interpreter", "", body)

    def has_facts(self):
        # type: () -> bool
        return bool(self._interpreter)

    def flush(self):
        # type: () -> None
        if not self._lines:
            return
        if self._folder is None:
            del self._lines[:]
            return
        if os.getpid() != self._pid:
            self._leave_parents_file()
        try:
            with self._lock:
                if self._links() < 1:
                    self._open(self._folder)
                count = len(self._lines)
                text = "".join(self._lines[:count])
                self._write(text if isinstance(text, bytes) else text.encode("latin-1"))
                del self._lines[:count]
        except OSError as error:
            if error.errno is None:
                raise  # from the program's signal handler
            raise JournalError("Cannot write to %s: %s" % (self._folder, error))  # noqa: B904

    def close(self):
        # type: () -> None
        if os.getpid() != self._pid:
            self._leave_parents_file()
        with self._lock:
            if self._descriptor >= 0 or self._lines:
                self._lines.append(END)
                self.flush()
                report_presence(self._settings)
            self._release()

    def disable(self):
        # type: () -> None
        """After a fault. What was written stays, as if the process had been killed."""
        self._folder = None

    def _write(self, data):
        # type: (bytes) -> None
        while data:
            data = data[os.write(self._descriptor, data) :]

    def _links(self):
        # type: () -> int
        """0 if the file was deleted. -1 if the descriptor is not ours: a daemon closes them all."""
        try:
            status = os.fstat(self._descriptor)
        except OSError:
            return -1
        return status.st_nlink if (status.st_dev, status.st_ino) == self._identity else -1

    def _release(self):
        # type: () -> None
        if self._links() >= 0:
            os.close(self._descriptor)
        self._descriptor = -1

    def _leave_parents_file(self):
        # type: () -> None
        self._pid = os.getpid()
        self._lock = RLock()  # the thread that held it may not exist here
        self._release()

    def _open(self, folder):
        # type: (str) -> None
        # Something like `git clean` may have removed the file, which can be read while it is open.
        earlier = _read_all(self._descriptor) if self._links() == 0 else b""
        self._release()
        unique = "%02x%02x%02x%02x" % tuple(bytearray(os.urandom(4)))
        name = "%s-%d-%s.journal" % (self._settings.run or "api", self._pid, unique)
        self._descriptor = _create(os.path.join(folder, name))
        status = os.fstat(self._descriptor)
        self._identity = (status.st_dev, status.st_ino)
        self._write(earlier or (HEADER % self._settings.started + self._script).encode())
        self.add_interpreter()
