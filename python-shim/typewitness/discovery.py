"""Classifies code at its first run: recorded, the start of a test or of other work, or neither."""

from __future__ import annotations

from .functions import Function
from .portable.constants import OPTIMIZED, RECORDED_EXPRESSIONS
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from types import CodeType, FrameType

    from .portable.files import SourceFile
    from .session import Session

use_real_builtins(globals())

# Library functions that begin a test, by name and the end of their file's name.
TEST_STARTERS = {
    "pytest_runtest_setup": ("runner.py",),
    "runtest": ("python.py", "doctest.py"),
    "_callSetUp": ("case.py",),
    "__run": ("doctest.py",),
}
# And those in which a server or worker waits for its next piece of work.
WORK_STARTERS = {
    "accept": ("socket.py",),
    "_run_once": ("base_events.py",),
    "parse_request": ("server.py",),
    "_recv_bytes": ("connection.py",),
    "_bootstrap_inner": ("threading.py",),
}
LIBRARY_NAMES = frozenset((*TEST_STARTERS, *WORK_STARTERS, "__init__", "__attrs_init__"))
GENERATED_FILES = ("<string>", "<attrs generated ")


class CodeInfo:
    """What to do about a code object. Most have none."""

    __slots__ = ("code", "function", "is_module", "source", "starts_test", "starts_work", "test")

    def __init__(self, code: CodeType, source: SourceFile | None = None) -> None:
        self.code = code
        """Kept alive, so that its id is not reused."""
        self.source = source
        self.function: Function | None = None
        self.test: str | None = None
        self.is_module = self.starts_test = self.starts_work = False


def classify(code: CodeType, frame: FrameType, session: Session) -> CodeInfo | None:
    name, filename = code.co_name, code.co_filename
    is_module = name == "<module>"
    source = session.files.find_reloaded(filename) if is_module else session.files.find(filename)
    if source is None:
        return _classify_library_code(code, frame, session) if name in LIBRARY_NAMES else None
    info = CodeInfo(code, source)
    info.is_module = is_module
    if not code.co_flags & OPTIMIZED or name == "__annotate__":
        return info
    if name[0] == "<" and name not in RECORDED_EXPRESSIONS:
        return info
    if source.is_test and name.startswith("test"):
        info.starts_test = True
        info.test = f"{source.path}::{getattr(code, 'co_qualname', name).replace('.', '::')}"
        if code.co_varnames[: code.co_argcount] in ((), ("self",)):
            return info  # nothing to learn
    info.function = Function(code, source, session.scheduler)
    return info


def _classify_library_code(code: CodeType, frame: FrameType, session: Session) -> CodeInfo | None:
    name, filename = code.co_name, code.co_filename
    info = CodeInfo(code)
    info.starts_test = filename.endswith(TEST_STARTERS.get(name, ()))
    info.starts_work = filename.endswith(WORK_STARTERS.get(name, ()))
    if filename.startswith(GENERATED_FILES) and name.endswith("init__") and code.co_argcount:
        if session.variables.has_recorded_fields(type(frame.f_locals.get(code.co_varnames[0]))):
            info.function = Function(code, None, session.scheduler)
    return info if info.starts_test or info.starts_work or info.function else None
