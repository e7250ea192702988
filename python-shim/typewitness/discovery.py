"""Sorts code that runs for the first time into what is recorded, what marks time, and the rest."""

from __future__ import annotations

from .bytecode import OPTIMIZED
from .functions import Function
from .portable.pristine import TYPE_CHECKING, use_real_builtins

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
NOTABLE_NAMES = frozenset((*TEST_STARTERS, *WORK_STARTERS, "__init__", "__attrs_init__"))
GENERATED_FILES = ("<string>", "<attrs generated ")
RECORDED_EXPRESSIONS = ("<lambda>", "<genexpr>")


class Role:
    """What to do about a code object. Most have none."""

    __slots__ = ("code", "function", "is_module", "source", "starts_test", "starts_work", "test")

    def __init__(self, code: CodeType, source: SourceFile | None = None) -> None:
        self.code = code
        """Kept, so that its id stays its own."""
        self.source = source
        self.function: Function | None = None
        self.test: str | None = None
        self.is_module = self.starts_test = self.starts_work = False


def role_of(code: CodeType, frame: FrameType, session: Session) -> Role | None:
    name, filename = code.co_name, code.co_filename
    is_module = name == "<module>"
    source = session.files.find_afresh(filename) if is_module else session.files.find(filename)
    if source is None:
        return _library_role(code, frame, session) if name in NOTABLE_NAMES else None
    role = Role(code, source)
    role.is_module = is_module
    if not code.co_flags & OPTIMIZED or name == "__annotate__":
        return role
    if name[0] == "<" and name not in RECORDED_EXPRESSIONS:
        return role
    if source.is_test and name.startswith("test"):
        role.starts_test = True
        role.test = f"{source.path}::{getattr(code, 'co_qualname', name).replace('.', '::')}"
        if code.co_varnames[: code.co_argcount] in ((), ("self",)):
            return role  # nothing to learn
    role.function = Function(code, source)
    return role


def _library_role(code: CodeType, frame: FrameType, session: Session) -> Role | None:
    name, filename = code.co_name, code.co_filename
    role = Role(code)
    role.starts_test = filename.endswith(TEST_STARTERS.get(name, ()))
    role.starts_work = filename.endswith(WORK_STARTERS.get(name, ()))
    if filename.startswith(GENERATED_FILES) and name.endswith("init__") and code.co_argcount:
        if session.variables.has_recorded_fields(type(frame.f_locals.get(code.co_varnames[0]))):
            role.function = Function(code, None)
    return role if role.starts_test or role.starts_work or role.function else None
