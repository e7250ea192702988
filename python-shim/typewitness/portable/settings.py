"""What to collect and where to put it. It reaches child processes as JSON in one variable."""

import sys

from .private import parse_json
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
        started=0,  # type: int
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
        self.started = started
        """When the run began, in milliseconds since 1970. It orders the versions of a file."""


def _native(value):
    # type: (Any) -> Any
    """Python 2 reads JSON strings as `unicode`, but names its files in bytes."""
    if not (isinstance(value, list) or hasattr(value, "encode")):
        return value
    return list(map(_native, value)) if isinstance(value, list) else value.encode("utf-8")


def parse_settings(text):
    # type: (str) -> Settings
    fields = parse_json(text)
    if sys.version_info < (3,):
        fields = {_native(key): _native(value) for key, value in fields.items()}
    return Settings(**fields)
