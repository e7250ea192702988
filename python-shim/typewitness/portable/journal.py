"""This process's SQLite file. Each new fact is written at once, so no way of dying loses it."""

import sys
from _json import encode_basestring_ascii as quote
from _sqlite3 import Error, connect

from .files import OWN_FOLDER
from .notices import JournalError
from .unpatched import TYPE_CHECKING, os, use_real_builtins

if sys.version_info >= (3,):
    from _thread import RLock
else:
    from threading import RLock

if TYPE_CHECKING:
    from sqlite3 import Connection  # noqa: F401

    from .files import Files  # noqa: F401
    from .settings import Settings  # noqa: F401

use_real_builtins(globals())

# collector/store/journals.ts reads this; docs/store.md describes it.
SCHEMA = """
pragma synchronous = off;
pragma locking_mode = exclusive;
pragma page_size = 2048;
pragma journal_mode = wal;
pragma wal_autocheckpoint = 400;
begin;
pragma application_id = 1415008074;
pragma user_version = 1;
create table fact (topic text, subject text, body text, test text, caller text);
create table snapshot (digest text, bytes blob);
commit;
"""
COLUMNS = 5
ROWS_PER_STATEMENT = 16
INSERTS = [
    "insert into fact values " + ",".join(["(?,?,?,?,?)"] * rows)
    for rows in range(ROWS_PER_STATEMENT + 1)
]
DATA_FOLDER = ".typewitness"

if sys.version_info >= (3,):
    _blob = bytes
else:
    _blob = buffer  # noqa: F821


def _quoted(path):
    # type: (str) -> str
    return quote(path.decode("utf-8", "replace") if isinstance(path, bytes) else path)


def _leak(connection):
    # type: (Connection) -> None
    """Keeps a connection from ever being closed, even as the interpreter shuts down."""
    # The garbage collector cannot see through a code object, so it never breaks this cycle.
    cycle = [connection]  # type: list[object]
    if sys.version_info >= (3, 8):
        cycle.append(_leak.__code__.replace(co_consts=(cycle,)))
    else:
        counts = (0,) * (5 if sys.version_info >= (3,) else 4)
        cycle.append(type(_leak.__code__)(*counts + (b"", (cycle,), (), (), "", "", 0, b"")))


def _identity(descriptor):
    # type: (int) -> tuple[int | None, bool]
    """The inode behind a descriptor, and whether its file was deleted."""
    try:
        status = os.fstat(descriptor)
    except OSError:
        return None, False
    return status.st_ino, not status.st_nlink


def _create(path):
    # type: (str) -> int
    """Creates the file, and predicts its descriptor: SQLite takes the lowest free one above 2."""
    if not os.access(os.path.dirname(path), os.F_OK):
        make_journal_folder(os.path.dirname(path))
    probes = [os.open(path, os.O_CREAT | os.O_RDWR, 0o666)]
    while probes[-1] <= 2:
        probes.append(os.dup(probes[0]))
    for probe in probes:
        os.close(probe)
    return probes[-1]


def make_journal_folder(folder):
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


class Journal(object):
    def __init__(self, settings, files):
        # type: (Settings, Files) -> None
        self._folder = settings.journals
        self._run = settings.run or "api"
        self._files = files
        self._connection = None  # type: Connection | None
        self._pid = os.getpid()
        self._lock = RLock()
        self._descriptor = -1
        self._inode = None  # type: int | None
        self._rows = []  # type: list[str | None]
        self._snapshots = []  # type: list[tuple[str, bytes]]
        self._search_path = sys.path
        self._python = "%s,[%d,%d]" % ((_quoted(sys.executable or ""),) + sys.version_info[:2])
        self._interpreter = ""
        if hasattr(os, "register_at_fork"):
            # SQLite's own locks must not be held, by a thread that the child will not have.
            release = self._lock.release
            os.register_at_fork(
                before=self._lock.acquire, after_in_parent=release, after_in_child=release
            )

    def add(self, topic, subject, body, test=None, caller=None):
        # type: (str, str, str, str | None, str | None) -> None
        """Holds a fact for `flush`, which must follow before the program runs again."""
        self._rows += (topic, subject, body, test, caller)

    def add_snapshot(self, digest, content):
        # type: (str, bytes) -> None
        self._snapshots.append((digest, content))

    def add_interpreter(self):
        # type: () -> None
        """Notes the interpreter and its search path, if they are not noted as they are now."""
        entries = []
        for entry in list(self._search_path):
            if type(entry) is str and entry != OWN_FOLDER + "boot":
                try:
                    folder = os.path.realpath(entry)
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
        if not self._rows:
            return
        if self._folder is None:
            del self._rows[:], self._snapshots[:]
            return
        self._handle_fork()
        try:
            with self._lock:
                self._write(self._connected(self._folder))
        except (Error, OSError) as error:
            if type(error).__module__ not in ("sqlite3", "builtins", "exceptions"):
                raise  # from the program's signal handler
            raise JournalError("Cannot write to %s: %s" % (self._folder, error))  # noqa: B904

    def _write(self, connection):
        # type: (Connection) -> None
        snapshots, rows = self._snapshots, self._rows
        while snapshots:
            digest, content = snapshots[0]
            connection.execute("insert into snapshot values (?,?)", (digest, _blob(content)))
            del snapshots[0]
        while rows:
            batch = rows[: COLUMNS * ROWS_PER_STATEMENT]
            connection.execute(INSERTS[len(batch) // COLUMNS], batch)
            del rows[: len(batch)]

    def close(self):
        # type: () -> None
        self._handle_fork()
        with self._lock:
            self._check_descriptor()
            self.flush()
            connection, self._connection = self._connection, None
            if connection is not None:
                connection.close()

    def disable(self):
        # type: () -> None
        """After a fault. What was written stays, as if the process had been killed."""
        self._abandon()
        self._folder = None

    def _handle_fork(self):
        # type: () -> None
        """A forked child must neither use nor close its parent's connection."""
        if os.getpid() != self._pid:
            self._pid = os.getpid()
            if self._lock.acquire(False):
                self._lock.release()
            else:
                self._lock = RLock()  # forked from C, past the handlers
            self._abandon()

    def _abandon(self):
        # type: () -> None
        if self._connection is not None:
            _leak(self._connection)
            self._connection = None

    def _check_descriptor(self):
        # type: () -> None
        """A daemon closes every descriptor, and ours may be one of its own files by now."""
        if self._connection is not None:
            inode, is_deleted = _identity(self._descriptor)
            if inode == self._inode and is_deleted:
                self._recover_rows(self._connection)
            if inode != self._inode or is_deleted:
                self._abandon()

    def _recover_rows(self, connection):
        # type: (Connection) -> None
        """Something like `git clean` removed the file, but it can be read while it is open."""
        self._snapshots[:0] = connection.execute("select * from snapshot").fetchall()
        self._rows[:0] = [cell for row in connection.execute("select * from fact") for cell in row]

    def _connected(self, folder):
        # type: (str) -> Connection
        self._check_descriptor()
        if self._connection is None:
            unique = "%02x%02x%02x%02x" % tuple(bytearray(os.urandom(4)))
            path = os.path.join(folder, "%s-%d-%s.sqlite" % (self._run, self._pid, unique))
            descriptor = _create(path)
            connection = connect(path, isolation_level=None, check_same_thread=False)
            try:
                connection.text_factory = str  # lets Python 2 store its UTF-8 bytes as text
                connection.executescript(SCHEMA)
            except BaseException:
                connection.close()
                raise
            is_ours = _identity(descriptor)[0] == os.stat(path).st_ino
            self._descriptor = descriptor if is_ours else -1
            self._inode = _identity(self._descriptor)[0]
            self._connection = connection
            self.add_interpreter()
        return self._connection
