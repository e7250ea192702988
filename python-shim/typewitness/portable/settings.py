"""What to collect and where to put it. It reaches child processes as JSON in one variable."""

import sys

from .unpatched import TYPE_CHECKING, os

if TYPE_CHECKING:
    from typing import Any, Sequence  # noqa: F401

VARIABLE = "TYPEWITNESS_RUN"


class Settings(object):
    def __init__(
        self,
        root,  # type: str
        journals,  # type: str | None
        source_roots=(),  # type: Sequence[str]
        include=(),  # type: Sequence[str]
        exclude=(),  # type: Sequence[str]
        plugins=(),  # type: Sequence[str]
        every_call=False,  # type: bool
        literals=False,  # type: bool
        dict_keys=False,  # type: bool
        run="",  # type: str
        **later_settings  # type: object
    ):  # fmt: skip
        # type: (...) -> None
        self.root = os.path.realpath(root)
        self.journals = journals
        """The folder for this process's journal; None to write nothing."""
        self.source_roots = source_roots
        self.include = include
        self.exclude = exclude
        self.plugins = plugins
        self.every_call = every_call
        self.literals = literals
        self.dict_keys = dict_keys
        self.run = run
        """Names the `annotate run` above this process, which will show our messages."""


class _JsonOptions(object):
    strict = True
    object_hook = object_pairs_hook = None
    parse_float = parse_constant = float
    parse_int = int


def _native(value):
    # type: (Any) -> Any
    """Python 2 reads JSON strings as `unicode`, but names its files in bytes."""
    if isinstance(value, bool):
        return value
    return list(map(_native, value)) if isinstance(value, list) else value.encode("utf-8")


def parse_settings(text):
    # type: (str) -> Settings
    if sys.version_info >= (3,):
        # The `json` package would pull in `re` and `enum`: 10 ms for each process.
        from _json import make_scanner

        options = _JsonOptions  # type: Any
        return Settings(**make_scanner(options)(text, 0)[0])
    from json import loads

    return Settings(**{_native(key): _native(value) for key, value in loads(text).items()})
