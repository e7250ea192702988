"""Turns a value into a description of its type: JSON text, as docs/store.md lays it out."""

from __future__ import annotations

from _json import encode_basestring_ascii as quote

from .callables import callable_opener
from .containers import DEPTHS, container_opener
from .introspect import (
    forget_with,
    instance_dict,
    is_class,
    lineage,
    module_of,
    qualname_of,
)
from .portable.pristine import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .classes import Classes
    from .portable.files import Files
    from .portable.settings import Settings

    Opener = Callable[[Any, int], str]
    """Describes a value, met at some depth, whose class alone does not say enough."""

use_real_builtins(globals())

LONGEST_TEXT = 2000
LONGEST_LITERAL = 40
# How many of the containers inside a container are opened, by its depth.
OPENED_ITEMS = (8, 6, 3, 2, 2)
MOCK_MODULES = ("unittest.mock", "mock.mock", "mock")


class Values:
    def __init__(self, classes: Classes, files: Files, settings: Settings) -> None:
        self.classes = classes
        self.files = files
        self.settings = settings
        self.plugin_opener: Callable[[type, Opener], Opener | None] = lambda cls, usual: None
        self.plain: dict[int, str] = {}
        """By the id of a class whose instances all have the same description."""
        self._openers: dict[int, Opener] = {}
        self._watches: dict[int, object] = {}

    def describe(self, value: object) -> str:
        text = self.plain.get(id(type(value))) or self.at_depth(value, 0)
        depth = 1
        while len(text) > LONGEST_TEXT and depth < DEPTHS:
            text = self.at_depth(value, depth)
            depth += 1
        return text

    def at_depth(self, value: object, depth: int) -> str:
        key = id(type(value))
        opener = self._openers.get(key)
        if opener is not None:
            return opener(value, depth)
        return self.plain.get(key) or self._learn(type(value))(value, depth)

    def distinct(self, items: Sequence[object], depth: int) -> str:
        """The different descriptions among some items, as a JSON list."""
        plain = self.plain
        if len(items) == 1:
            return f"[{plain.get(id(type(items[0]))) or self.at_depth(items[0], depth)}]"
        texts = set(map(plain.get, map(id, map(type, items))))
        if None in texts:
            texts.remove(None)
            rest = [item for item in items if id(type(item)) not in plain]
            limit = OPENED_ITEMS[min(depth, DEPTHS)]
            if len(rest) > limit:
                one_of_each = {id(type(item)): item for item in rest}
                rest = [*one_of_each.values(), *rest[:: len(rest) // limit | 1][:limit]]
            for item in rest:
                texts.add(self.at_depth(item, depth))
        return f"[{','.join(sorted(texts))}]"  # type: ignore[arg-type]

    def class_object(self, cls: type, depth: int = 0) -> str:
        if _is_mock(cls):
            return '["double",null]'
        return f'["class",{self.classes.name(cls).quoted}]'

    def _learn(self, cls: type) -> Opener:
        if _is_mock(cls):
            # Each mock has a class of its own, which is not worth remembering.
            return self._double
        name = self.classes.name(cls)
        opener: Opener | None = self.class_object if issubclass(cls, type) else None
        if name.is_standard:
            opener = (
                opener
                or self._literal_opener(cls, name.quoted)
                or container_opener(name, self)
                or callable_opener(name, self)
            )
        text = name.quoted
        usual: Opener = opener or (lambda value, depth: text)
        opener = self.plugin_opener(cls, usual) or opener
        table: dict[int, Any] = self._openers if opener else self.plain
        self._watches[id(cls)] = (forget_with(cls, table), forget_with(cls, self._watches))
        table[id(cls)] = opener or text
        return opener or usual

    def _double(self, mock: object, depth: int) -> str:
        spec = instance_dict(mock).get("_spec_class")
        is_real = is_class(spec) and not _is_mock(spec)  # type: ignore[arg-type]
        return f'["double",{self.classes.name(spec).quoted if is_real else "null"}]'  # type: ignore[arg-type]

    def _literal_opener(self, cls: type, text: str) -> Opener | None:
        if cls is not str or not self.settings.literals:
            return None

        def literal(value: str, depth: int) -> str:
            is_word = len(value) <= LONGEST_LITERAL and value.isprintable() and depth == 0
            return f'["literal",{quote(value)}]' if is_word else text

        return literal


def _is_mock(cls: type) -> bool:
    for ancestor in lineage(cls):
        if qualname_of(ancestor) == "NonCallableMock":
            return module_of(ancestor) in MOCK_MODULES
    return False
