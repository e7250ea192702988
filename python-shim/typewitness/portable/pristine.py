"""What the shim needs of Python, taken before the program's tests can patch it.

A module that runs during collection imports `__builtins__` from here, so that its functions find
the real `len` and `open` whatever `mock.patch("builtins.open")` has done.
"""

from __future__ import annotations

import builtins
import os as shared_os
import sys

__all__ = ["TYPE_CHECKING", "__builtins__", "get_frame", "is_own_fault", "os"]

__builtins__ = dict(vars(builtins))

# Importing `typing` would take longer than all the rest of the shim's start.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

get_frame = sys._getframe


def _private_copy(module: ModuleType) -> ModuleType:
    """A copy whose functions call each other, not what is later put into the original."""
    function_type = type(_private_copy)
    copy = type(module)(module.__name__)
    namespace = vars(copy)
    namespace.update(vars(module), __builtins__=__builtins__)
    for name, value in vars(module).items():
        if type(value) is function_type and value.__globals__ is vars(module):
            twin = function_type(
                value.__code__, namespace, name, value.__defaults__, value.__closure__
            )
            twin.__kwdefaults__ = value.__kwdefaults__
            namespace[name] = twin
    return copy


if TYPE_CHECKING:
    import os
else:
    os = _private_copy(shared_os)
    os.path = _private_copy(shared_os.path)
    os.path.os = os


def is_own_fault(error: BaseException) -> bool:
    """False for what the program's signal handler raised while a callback of ours was running."""
    traceback = error.__traceback__
    while traceback is not None:
        if traceback.tb_frame.f_builtins is not __builtins__:
            return False
        traceback = traceback.tb_next
    return True
