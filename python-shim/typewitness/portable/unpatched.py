"""What the shim needs of Python, taken before the program's tests can patch it."""

import os as shared_os
import sys

__all__ = ["TYPE_CHECKING", "get_frame", "is_own_frame", "os", "use_real_builtins"]

if sys.version_info >= (3,):
    import builtins

    _builtins = dict(vars(builtins))
else:
    # Python 2 runs code that has builtins of its own in a restricted mode.
    _builtins = sys._getframe().f_builtins

# Importing `typing` would take longer than all the rest of the shim's start.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType, ModuleType  # noqa: F401

get_frame = sys._getframe


def use_real_builtins(namespace):
    # type: (dict[str, object]) -> None
    """A module's functions then find the real `len`, whatever `mock.patch` does to `builtins`."""
    namespace["__builtins__"] = _builtins


use_real_builtins(globals())


def is_own_frame(frame):
    # type: (FrameType) -> bool
    return frame.f_builtins is _builtins


def _private_copy(module):
    # type: (ModuleType) -> ModuleType
    """A copy whose functions call each other, not what is later put into the original."""
    function_type = type(_private_copy)
    copy = type(module)(module.__name__)
    namespace, original = vars(copy), vars(module)
    # Under another name, or pyfakefs would find it and swap it for its fake.
    namespace.update(original, __builtins__=_builtins, __name__=__name__)
    for name, value in original.items():
        if type(value) is function_type and value.__globals__ is original:
            duplicate = function_type(
                value.__code__, namespace, name, value.__defaults__, value.__closure__
            )
            duplicate.__kwdefaults__ = getattr(value, "__kwdefaults__", None)
            namespace[name] = duplicate
    return copy


if TYPE_CHECKING:
    import os
else:
    os = _private_copy(shared_os)
    os.path = _private_copy(shared_os.path)
    os.path.os = os
