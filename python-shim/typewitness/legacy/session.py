"""One process's collection: puts the parts together, and stops them at a fault."""

import sys
import types
import weakref

from ..portable.constants import OPTIMIZED, RECORDED_EXPRESSIONS
from ..portable.files import OWN_PACKAGES, Files
from ..portable.journal import Journal
from ..portable.notices import report, report_fault
from ..portable.stack import OVERFLOW_IS_FATAL
from ..portable.tox import offer_plugin
from ..portable.unpatched import TYPE_CHECKING, os, use_real_builtins
from ..portable.witness import Witness
from .classes import Classes
from .functions import Function
from .hooks import Hooks
from .values import Values

if TYPE_CHECKING:
    from typing import Callable  # noqa: F401

    from ..portable.files import SourceFile  # noqa: F401
    from ..portable.settings import Settings  # noqa: F401

use_real_builtins(globals())


def _is_function(code):
    # type: (types.CodeType) -> bool
    if code.co_name.startswith("<"):
        return code.co_name in RECORDED_EXPRESSIONS
    # On Python 2 `exec` and `import *` leave a function unoptimized, like a class body.
    return bool(code.co_flags & OPTIMIZED) or "__module__" not in code.co_names


def _is_own_fault(traceback):
    # type: (types.TracebackType | None) -> bool
    """False for what the program's signal handler raised while a hook of ours was running."""
    while traceback is not None and traceback.tb_next is not None:
        traceback = traceback.tb_next
    filename = traceback.tb_frame.f_code.co_filename if traceback else ""
    return os.path.realpath(filename).startswith(OWN_PACKAGES)


class Session(object):
    def __init__(self, settings, wanted=None):
        # type: (Settings, Callable[[str], object] | None) -> None
        self.settings = settings
        self._files = Files(settings, wanted)
        self.journal = Journal(settings, self._files)
        self.classes = Classes(self._files, self.journal)
        self.values = Values(self.classes, self._files, self.journal)
        self.on_call = None  # type: Callable[[str, types.CodeType, str], None] | None
        self.tests_begun = 0
        self.called = set()  # type: set[Function]
        """Since the last test file began."""
        self.witness = Witness(self._files, self.journal)
        self._hooks = Hooks(self)
        self._functions = {}  # type: dict[int, Function]
        self._ignored = {}  # type: dict[int, object]
        self._tests = {}  # type: dict[int, str]
        self._has_failed = False
        if settings.plugins:
            report(settings, "plugin-failed", "Plugins are not loaded before Python 3.9.")

    def start(self):
        # type: () -> None
        if not self._has_failed:
            self._hooks.start()

    def stop(self):
        # type: () -> None
        self._hooks.stop()
        try:
            if self.journal.has_facts() and not self._has_failed:
                self._end_test_file()
                self.journal.add_interpreter()
                self.journal.flush()
            self.journal.close()
        except Exception as error:
            self.fail(error)

    def tick(self):
        # type: () -> None
        self.tests_begun += 1

    def reset(self, code):
        # type: (types.CodeType | None) -> None
        for function in [self._functions[id(code)]] if code else list(self._functions.values()):
            function.reset()

    def function_of(self, frame):
        # type: (types.FrameType) -> Function | None
        key = id(frame.f_code)
        if key in self._ignored:
            return None
        function = self._functions.get(key) or self._discover(frame)
        if key in self._tests:
            self.witness.latest_test = self._tests[key]
            if self.witness.has_left_test_file():
                self._end_test_file()
            self.tick()
        return function

    def _end_test_file(self):
        # type: () -> None
        called, self.called = list(self.called), set()
        self.witness.end_test_file([function.called_entry() for function in called])

    def _discover(self, frame):
        # type: (types.FrameType) -> Function | None
        code = frame.f_code
        names, filename = code.co_names, code.co_filename
        if "settrace" in names or "gettrace" in names:
            if not (filename.endswith("threading.py") or filename.startswith(OWN_PACKAGES)):
                self._hooks.release_trace_hook()
        is_module = code.co_name == "<module>"
        if is_module:
            offer_plugin(filename)
        source = self._files.find_reloaded(filename) if is_module else self._files.find(filename)
        if source is not None and is_module:
            source.save(self.journal)
            if frame.f_globals.get("__name__") == "__main__":
                self.journal.add_script(source.path)
            self.journal.flush()
        if source is None or not _is_function(code):
            drop = types.MethodType(self._ignored.pop, id(code))
            self._ignored[id(code)] = weakref.ref(code, drop)
            return None
        if source.is_test and code.co_name.startswith("test"):
            self._tests[id(code)] = "%s::%s" % (source.path, code.co_name)
        function = self._functions[id(code)] = Function(code, source, self)
        return function

    def add_call(self, source, code, body, frame):
        # type: (SourceFile, types.CodeType, str, types.FrameType) -> None
        source.save(self.journal)
        self.journal.add("call", source.path, body, self.witness.of(frame))
        if self.on_call is not None:
            self.on_call(source.filename, code, body)

    def fail(self, error):
        # type: (Exception) -> None
        """Called while handling whatever escaped a hook. Raises it again if it is the program's."""
        if isinstance(error, RuntimeError) and "recursion" in str(error):
            if OVERFLOW_IS_FATAL:
                del error
                raise
            return  # the program will meet it too, and may recover
        traceback = sys.exc_info()[2]
        if not _is_own_fault(traceback):
            del error, traceback  # a cycle through this frame would keep every frame alive
            raise
        if not self._has_failed:
            self._has_failed = True
            self._hooks.stop()
            self.journal.disable()
            report_fault(self.settings, error, traceback)
