"""This process's SQLite file. Each new fact is written at once, so no way of dying loses it."""

from __future__ import annotations

from _sqlite3 import Error, connect
from _thread import RLock

from .pristine import TYPE_CHECKING, __builtins__, os  # noqa: F401

if TYPE_CHECKING:
    from collections.abc import Callable
    from sqlite3 import Connection

# collector/store/schema.ts reads this; docs/store.md describes it.
SCHEMA = """
pragma synchronous = off;
pragma locking_mode = exclusive;
pragma page_size = 1024;
pragma journal_mode = wal;
pragma wal_autocheckpoint = 4096;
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


class JournalError(Exception):
    """The disk is full, the folder is read-only, or the like."""


def _leak(connection: Connection) -> None:
    """Keeps a connection from ever being closed, even as the interpreter shuts down."""
    # The collector cannot see through a code object, so it never breaks this cycle.
    cycle: list[object] = [connection]
    cycle.append(_leak.__code__.replace(co_consts=(cycle,)))


def _identity(descriptor: int) -> int | None:
    try:
        return os.fstat(descriptor).st_ino
    except OSError:
        return None


class Journal:
    def __init__(self, folder: str, run: str, on_open: Callable[[], None]) -> None:
        self._folder = folder
        self._run = run or "api"
        self._on_open = on_open
        self._connection: Connection | None = None
        self._pid = os.getpid()
        self._lock = RLock()
        self._descriptor = -1
        self._inode: int | None = None
        self._rows: list[str | None] = []
        self._snapshots: list[tuple[str, bytes]] = []

    def add(
        self, topic: str, subject: str, body: str, test: str | None = None, caller: str | None = None
    ) -> None:
        """Holds a fact for `flush`, which must follow before the program runs again."""
        self._rows += (topic, subject, body, test, caller)

    def add_snapshot(self, digest: str, content: bytes) -> None:
        self._snapshots.append((digest, content))

    def flush(self) -> None:
        if not self._rows:
            return
        self._leave_parent()
        try:
            with self._lock:
                connection = self._connected()
                snapshots, rows = self._snapshots, self._rows
                while snapshots:
                    connection.execute("insert into snapshot values (?,?)", snapshots[0])
                    del snapshots[0]
                while rows:
                    batch = rows[: COLUMNS * ROWS_PER_STATEMENT]
                    connection.execute(INSERTS[len(batch) // COLUMNS], batch)
                    del rows[: len(batch)]
        except (Error, OSError) as error:
            if type(error).__module__ not in ("sqlite3", "builtins"):
                raise
            raise JournalError(f"Cannot write to {self._folder}: {error}") from None

    def close(self) -> None:
        self._leave_parent()
        with self._lock:
            self._check_descriptor()
            connection, self._connection = self._connection, None
            if connection is not None:
                connection.close()

    def _leave_parent(self) -> None:
        """A forked child must neither use nor close its parent's connection, or its lock."""
        if os.getpid() != self._pid:
            self._pid = os.getpid()
            self._lock = RLock()
            self._abandon()

    def _abandon(self) -> None:
        if self._connection is not None:
            _leak(self._connection)
            self._connection = None

    def _check_descriptor(self) -> None:
        """A daemon closes every descriptor, and ours may be one of its own files by now."""
        if self._connection is not None and _identity(self._descriptor) != self._inode:
            self._abandon()

    def _connected(self) -> Connection:
        self._check_descriptor()
        if self._connection is None:
            name = f"{self._run}-{self._pid}-{os.urandom(4).hex()}.sqlite"
            path = os.path.join(self._folder, name)
            # SQLite will be given the lowest free descriptor above 2: find out which that is.
            probes = [os.open(path, os.O_CREAT | os.O_RDWR, 0o666)]
            while probes[-1] <= 2:
                probes.append(os.dup(probes[0]))
            for probe in probes:
                os.close(probe)
            connection = connect(path, isolation_level=None, check_same_thread=False)
            try:
                connection.executescript(SCHEMA)
            except BaseException:
                connection.close()
                raise
            ours = _identity(probes[-1]) == os.stat(path).st_ino
            self._descriptor = probes[-1] if ours else -1
            self._inode = _identity(self._descriptor)
            self._connection = connection
            self._on_open()
        return self._connection
