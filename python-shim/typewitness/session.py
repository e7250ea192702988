"""One process's collection: puts the parts together, starts them, and stops them at a fault."""

from __future__ import annotations

import sys

from .classes import Classes
from .plugin_chain import PluginChain
from .portable.files import Files
from .portable.journal import Journal
from .portable.notices import report, report_fault
from .portable.stack import OVERFLOW_IS_FATAL
from .portable.unpatched import TYPE_CHECKING, is_own_frame, use_real_builtins
from .portable.witness import Witness
from .reads.recorder import ReadRecorder, module_name
from .recorder import Recorder
from .sampling import Scheduler
from .values import Values
from .variables import Variables

if sys.version_info >= (3, 12):
    from .backends.monitoring import Backend
else:
    from .backends.hooks import Backend

if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, FrameType

    from .discovery import CodeInfo
    from .portable.settings import Settings

use_real_builtins(globals())


def _is_own_fault(error: BaseException) -> bool:
    """False for what the program's signal handler raised while a callback of ours was running."""
    traceback = error.__traceback__
    while traceback is not None:
        if not is_own_frame(traceback.tb_frame):
            return False
        traceback = traceback.tb_next
    return True


class Session:
    def __init__(self, settings: Settings, wanted: Callable[[str], object] | None = None) -> None:
        self.settings = settings
        self.files = Files(settings, wanted)
        self.journal = Journal(settings, self.files)
        self.scheduler = Scheduler(settings.every_call, lambda code: self._backend.enable(code))
        self.classes = Classes(self.files, self.journal, self.scheduler.alert_users)
        self.values = Values(self.classes, self.files, settings)
        self.witness = Witness(self.files, self.journal)
        self.variables = Variables(self.values, self.journal, self.witness)
        self.reads = ReadRecorder(self.files, self.classes, self.journal)
        self.recorder = Recorder(self)
        self.code_infos: dict[int, CodeInfo] = {}
        """By the id of the code."""
        self.on_call: Callable[[str, CodeType, str], None] | None = None
        self._backend = Backend(self)
        self._is_running = self._has_failed = False
        self._plugins: PluginChain | None = PluginChain(self.values, settings)

    def start(self) -> None:
        plugins, self._plugins = self._plugins, None
        if plugins is not None:
            plugins.load()
            self.values.plugin_describer = plugins.describer_for
        if self._has_failed:
            return
        try:
            problem = self._backend.start()
        except Exception as error:
            self._has_failed = True
            return report_fault(self.settings, error, error.__traceback__)
        self._is_running = problem is None
        if problem is not None:
            report(self.settings, "collection-stopped", problem)
        self.scheduler.tick()

    def stop(self) -> None:
        self._backend.stop()
        try:
            if self._is_running and self.journal.has_facts():
                for info in list(self.code_infos.values()):
                    if info.function is not None and info.function.pending:
                        self.recorder.abandon(info.function)
                self._end_test_file()
                self.variables.record_final_state()
                self.classes.record_late_exports()
                self.journal.add_interpreter()
                self.journal.flush()
            self.journal.close()
            self._is_running = False
        except Exception as error:
            self.fail(error)

    def tick(self) -> None:
        self.scheduler.tick()

    def reset(self, code: CodeType | None) -> None:
        for info in list(self.code_infos.values()) if code is None else [self.code_infos[id(code)]]:
            if info.function is not None:
                info.function.reset()
                self._backend.enable(info.code)

    def enter(self, info: CodeInfo, frame: FrameType) -> None:
        """Code starts that matters for more than its own types."""
        if info.is_reading_function:
            self.reads.function_called(frame)
        elif info.starts_test:
            self.scheduler.has_seen_test = True
            self.witness.latest_test = info.test or self.witness.latest_test
            if self.witness.has_left_test_file():
                self._end_test_file()
            self.scheduler.tick()
        elif info.starts_work and not self.scheduler.has_seen_test:
            self.scheduler.tick()
        elif info.is_module and info.source is not None:
            info.source.save(self.journal)
            if module_name(frame) == "__main__":
                self.journal.add_script(info.source.path)
            self.classes.note_module(frame.f_globals, info.source)
            self.journal.flush()

    def leave_module(self, info: CodeInfo, frame: FrameType) -> None:
        assert info.source is not None
        self.classes.record_module(frame.f_globals, info.source)
        self.variables.record_module(info.code, frame.f_globals, info.source)
        self.journal.flush()

    def _end_test_file(self) -> None:
        ended, calls = self.scheduler.test_files, []
        for sampler, keys in self.scheduler.end_test_file():
            function = self.code_infos[id(sampler.code)].function
            if function and function.source and 0 <= function.first_test_file < ended:
                calls.append((function.source, function.called_entry(keys)))
        self.witness.end_test_file(calls)

    def fail(self, error: Exception) -> None:
        """Called while handling what escaped a callback. Raises it again if it is the program's."""
        is_overflow = type(error) is RecursionError
        if (is_overflow and not OVERFLOW_IS_FATAL) or type(error) is MemoryError:
            return  # the program will meet it too, and may recover
        if is_overflow or not _is_own_fault(error):
            del error  # this frame joins its traceback, and a cycle would keep every frame alive
            raise
        if not self._is_running or (type(error) is RuntimeError and "changed size" in str(error)):
            return  # without the GIL, another thread can resize a dict within one built-in call
        self._is_running, self._has_failed = False, True
        self._backend.stop()
        self.journal.disable()
        report_fault(self.settings, error, error.__traceback__)
