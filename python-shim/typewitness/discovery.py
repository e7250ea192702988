"""Classifies code at its first run: to be recorded, a reader of annotations, the start of a test."""

from __future__ import annotations

from .functions import Function
from .portable.constants import OPTIMIZED, RECORDED_EXPRESSIONS
from .portable.tox import offer_plugin
from .portable.unpatched import TYPE_CHECKING, is_own_frame, os, use_real_builtins
from .reads.recorder import API_MODULES, module_name
from .reads.sites import READING_FUNCTIONS, names_annotations, read_sites

if TYPE_CHECKING:
    from types import CodeType, FrameType

    from .portable.files import SourceFile
    from .reads.sites import Owner
    from .session import Session

use_real_builtins(globals())

# Library functions that begin a test, by name and the end of their file's name.
TEST_STARTERS = {
    "setup": (os.path.join("_pytest", "runner.py"),),
    "prepare": (os.path.join("_pytest", "runner.py"),),  # its name before pytest 7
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
LIBRARY_NAMES = frozenset(
    (*TEST_STARTERS, *WORK_STARTERS, *READING_FUNCTIONS, "__init__", "__attrs_init__")
)
GENERATED_FILES = ("<string>", "<attrs generated ")


class CodeInfo:
    """What to do about a code object. Most have none."""

    def __init__(self, code: CodeType, source: SourceFile | None = None) -> None:
        self.code = code
        """Kept alive, so that its id is not reused."""
        self.source = source
        self.has_cells = bool(code.co_freevars or code.co_cellvars)
        self.function: Function | None = None
        self.test: str | None = None
        self.is_module = self.starts_test = self.starts_work = False
        self.is_reading_function = False
        self.read_sites: dict[int, Owner] = {}
        self.read_lines: set[int | None] = set()


def is_of_interest(library_code: CodeType) -> bool:
    """A quick test, which rules out nearly all library code."""
    return library_code.co_name in LIBRARY_NAMES or names_annotations(library_code)


def classify(code: CodeType, frame: FrameType, session: Session) -> CodeInfo | None:
    name, filename = code.co_name, code.co_filename
    is_module = name == "<module>"
    if is_module:
        offer_plugin(filename)
    source = session.files.find_reloaded(filename) if is_module else session.files.find(filename)
    if source is None:
        return _classify_library_code(code, frame, session) if is_of_interest(code) else None
    info = CodeInfo(code, source)
    info.is_module = is_module
    if names_annotations(code):
        info.read_sites = read_sites(code)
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
    module = module_name(frame)
    info.is_reading_function = READING_FUNCTIONS.get(name) == module
    if code.co_flags & OPTIMIZED and not info.is_reading_function and module not in API_MODULES:
        info.read_sites = (
            read_sites(code) if names_annotations(code) and not is_own_frame(frame) else {}
        )
    is_reader = info.is_reading_function or info.read_sites
    return info if info.starts_test or info.starts_work or info.function or is_reader else None
