"""Records the types that a program really uses. PYTEST_DONT_REWRITE

Every Python below `annotate run` imports this, from 2.7 on, so it loads nothing itself.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence  # noqa: F401

    from .portable.collection import Collection  # noqa: F401

__all__ = ["collect"]


def collect(
    root=None,  # type: str | None
    db=None,  # type: str | None
    include=None,  # type: Sequence[str] | None
    exclude=None,  # type: Sequence[str] | None
    every_call=None,  # type: bool | None
):
    # type: (...) -> Collection
    """Records calls inside a `with` block, or from `start()` to `stop()` of the result.

    The arguments are those of `annotate run`; `root` is the project's folder. Each defaults to
    what the command would use in the working directory. Under `annotate run` this does nothing,
    since the whole process is recorded already.
    """
    from .portable.collection import Collection
    from .portable.project import project_settings

    return Collection(project_settings(root, db, include, exclude, every_call))
