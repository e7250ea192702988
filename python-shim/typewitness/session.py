"""One process's collection: puts the parts together, starts them, and stops them at a fault."""

from __future__ import annotations

import atexit
import sys
from _json import encode_basestring_ascii as quote

from .classes import Classes
from .files import OWN_FOLDER, Files
from .journal import Journal, JournalError
from .notices import report
from .plugin_chain import PluginChain
from .pristine import TYPE_CHECKING, __builtins__, is_own_fault, os  # noqa: F401
from .recorder import Recorder
from .sampling import Clock
from .values import Values
from .variables import Variables
from .witness import Witness

if sys.version_info >= (3, 12):
    from .backends.monitoring import Backend
else:
    from .backends.hooks import Backend

if TYPE_CHECKING:
    from types import FrameType

    from .discovery import Role
    from .settings import Settings

current: Session | None = None


class Session:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.journal = Journal(settings.journals, settings.run, self._record_interpreter)
        self.files = Files(settings)
        self.classes = Classes(self.files, self.journal)
        self.values = Values(self.classes, self.files, settings)
        self.variables = Variables(self.values, self.journal)
        self.witness = Witness(self.files)
        self.clock = Clock(lambda function: self._backend.rearm(function))
        self.recorder = Recorder(self.values, self.variables, self.witness, self.clock, self.journal)
        self._backend = Backend(self)
        self._interpreter = ""
        self._is_running = False
        self._search_path = sys.path
        self._executable = sys.executable or ""
        self._version = "[{},{}]".format(*sys.version_info)
        plugins = PluginChain(self.values, self.report)
        plugins.load(settings)
        self.values.plugin_opener = plugins.opener_for

    def start(self) -> None:
        global current
        current = self
        self._is_running = True
        atexit.register(self.stop)
        problem = self._backend.start()
        if problem:
            self._is_running = False
            self.report("collection-stopped", problem)

    def stop(self) -> None:
        global current
        if current is self:
            current = None
        self._backend.stop()
        try:
            if self._is_running and self._interpreter:
                self.variables.record_final_state()
                self.classes.record_late_exports()
                self._record_interpreter()
                self.journal.flush()
            self._is_running = False
            self.journal.close()
        except Exception as error:
            self.fail(error)

    def enter(self, role: Role, frame: FrameType) -> None:
        """Code with a part in time-keeping or a module's body begins."""
        if role.starts_test:
            self.clock.has_seen_test = True
            self.witness.latest_test = role.test or self.witness.latest_test
            self.clock.tick()
        elif role.starts_work and not self.clock.has_seen_test:
            self.clock.tick()
        elif role.is_module and role.source is not None:
            role.source.save(self.journal)
            self.classes.note_module(frame.f_globals, role.source)
            self.journal.flush()

    def leave_module(self, role: Role, frame: FrameType) -> None:
        assert role.source is not None
        self.classes.record_module(frame.f_globals, role.source)
        self.variables.record_module(role.code, frame.f_globals, role.source)
        self.journal.flush()

    def fail(self, error: Exception) -> None:
        """Called with whatever escaped a callback. Raises it again if it is the program's."""
        if type(error) is RecursionError or type(error) is MemoryError:
            return  # the program will meet it too, and may recover
        if not is_own_fault(error):
            raise error
        if not self._is_running:
            return
        self._is_running = False
        self._backend.stop()
        if type(error) is JournalError:
            self.report("journal-unwritable", f"{error}. Collection has stopped.")
            return
        place = error.__traceback__
        while place is not None and place.tb_next is not None:
            place = place.tb_next
        filename = os.path.basename(place.tb_frame.f_code.co_filename) if place else "?"
        cause = f"{type(error).__name__}: {error} ({filename}:{place and place.tb_lineno})"
        self.report("collection-stopped", f"Collection has stopped at a fault of its own: {cause}")

    def report(self, name: str, text: str) -> None:
        report(self.settings.journals, self.settings.run, name, text)

    def _record_interpreter(self) -> None:
        entries = []
        for entry in list(self._search_path):
            if type(entry) is str and entry != OWN_FOLDER + "boot":
                try:
                    folder = os.path.realpath(entry)
                except (OSError, ValueError):
                    continue
                entries.append(quote(self.files.relative(folder) or folder))
        body = f"[{quote(self._executable)},{self._version},[{','.join(entries)}]]"
        self._interpreter = body
        self.journal.add("interpreter", "", body)
