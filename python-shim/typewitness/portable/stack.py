"""Keeps the shim's own calls from using up the program's recursion limit.

Before 3.10, an interpreter that has raised RecursionError lets the stack grow unchecked until it
has unwound well below the limit, and aborts 50 frames above it. So there a hook must never swallow
that error, and had better not cause it.
"""

import sys

from .unpatched import get_frame, use_real_builtins

use_real_builtins(globals())

OVERFLOW_IS_FATAL = (3,) <= sys.version_info < (3, 10)
HEADROOM = 50

_recursion_limit = sys.getrecursionlimit


def is_nearly_full():
    # type: () -> bool
    try:
        get_frame(max(_recursion_limit() - HEADROOM, 1))
    except ValueError:
        return False
    return True
