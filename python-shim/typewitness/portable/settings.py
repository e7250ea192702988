"""What to collect and where to put it. `annotate run` sends this as JSON in one variable."""

from __future__ import annotations

from _json import make_scanner

from .pristine import TYPE_CHECKING, os

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

VARIABLE = "TYPEWITNESS_RUN"


class Settings:
    def __init__(
        self,
        root: str,
        journals: str,
        source_roots: Sequence[str] = (),
        include: Sequence[str] = (),
        exclude: Sequence[str] = (),
        plugins: Sequence[str] = (),
        every_call: bool = False,
        literals: bool = False,
        dict_keys: bool = False,
        run: str = "",
    ) -> None:
        self.root = os.path.realpath(root)
        self.journals = journals
        self.source_roots = source_roots
        self.include = include
        self.exclude = exclude
        self.plugins = plugins
        self.every_call = every_call
        self.literals = literals
        self.dict_keys = dict_keys
        self.run = run
        """Names the `annotate run` above this process, which will show our messages."""


class _JsonOptions:
    strict = True
    object_hook = object_pairs_hook = None
    parse_float = parse_constant = float
    parse_int = int


def parse_settings(text: str) -> Settings:
    # The `json` package would pull in `re` and `enum`: 10 ms for each process.
    options: Any = _JsonOptions
    return Settings(**make_scanner(options)(text, 0)[0])
