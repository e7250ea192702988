"""Keeps a hook from undoing writes to a closure's variables, before Python 3.12.

Python copies a frame's variables into `f_locals` for a hook, and copies them back afterwards. What
another thread or a signal handler stored in a shared cell in between would be lost. Reading
`f_locals` again repairs that, but only if no bytecode runs after it, since any may switch threads.
"""

from .unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import partial
else:
    from _functools import partial


class CallOnExit(partial):  # type: ignore[type-arg]
    """In a hook's local variable, this is called from C as the hook's frame is torn down.

    Use: `refresh = CallOnExit(read, frame, "f_locals")`.
    """

    __slots__ = ()
    __del__ = partial.__call__


read = getattr
