"""Turns a value into a description of its type: JSON text, as docs/store.md lays it out."""

from __future__ import annotations

from .callables import callable_describer
from .containers import DEPTHS, container_describer
from .introspect import evict_on_death, instance_dict, is_class, module_of, mro_of, qualname_of
from .portable.constants import MOCK_MODULES
from .portable.private import quote
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .classes import Classes
    from .portable.files import Files
    from .portable.settings import Settings

    Describer = Callable[[Any, int], str]
    """Describes a value, met at some depth, whose class alone does not say enough."""

use_real_builtins(globals())

MAX_TEXT_LENGTH = 2000
MAX_LITERAL_LENGTH = 40
# How many of the containers inside a container are described, by its depth.
NESTED_ITEMS = (8, 6, 3, 2, 2)


class Values:
    def __init__(self, classes: Classes, files: Files, settings: Settings) -> None:
        self.classes = classes
        self.files = files
        self.settings = settings
        self.plugin_describer: Callable[[type, Describer], Describer | None] = lambda cls, usual: (
            None
        )
        self.plain: dict[int, str] = {}
        """By the id of a class whose instances all have the same description."""
        self._describers: dict[int, Describer] = {}
        self._class_objects: dict[int, str] = {}
        self._weak_references: dict[int, list[object]] = {}

    def describe(self, value: object) -> str:
        key = id(type(value))
        text = self.plain.get(key)
        if text is not None:
            return text
        text = self._describers.get(key, self.at_depth)(value, 0)
        depth = 1
        while len(text) > MAX_TEXT_LENGTH and depth < DEPTHS:
            text = self.at_depth(value, depth)
            depth += 1
        return text

    def at_depth(self, value: object, depth: int) -> str:
        key = id(type(value))
        describer = self._describers.get(key)
        if describer is not None:
            return describer(value, depth)
        return self.plain.get(key) or self._choose_describer(type(value))(value, depth)

    def distinct(self, items: Sequence[object], depth: int) -> str:
        """The different descriptions among some items, as a JSON list."""
        plain = self.plain
        if len(items) == 1:
            return f"[{plain.get(id(type(items[0]))) or self.at_depth(items[0], depth)}]"
        texts = set(map(plain.get, map(id, map(type, items))))
        if len(texts) == 1 and None not in texts:
            return f"[{texts.pop()}]"
        if None in texts:
            texts.remove(None)
            rest = [item for item in items if id(type(item)) not in plain]
            limit = NESTED_ITEMS[min(depth, DEPTHS)]
            if len(rest) > limit:
                one_of_each = {id(type(item)): item for item in rest}
                rest = [*one_of_each.values(), *rest[:: len(rest) // limit | 1][:limit]]
            describers, at_depth = self._describers, self.at_depth
            for item in rest:
                texts.add(describers.get(id(type(item)), at_depth)(item, depth))
        return f"[{','.join(sorted(texts))}]"  # type: ignore[arg-type]

    def class_object(self, cls: type, depth: int = 0) -> str:
        text = self._class_objects.get(id(cls))
        if text is None:
            if _is_mock(cls):
                return '["double",null]'
            text = f'["class",{self.classes.name(cls).quoted}]'
            self._remember(cls, self._class_objects, text)
        return text

    def _choose_describer(self, cls: type) -> Describer:
        if _is_mock(cls):
            # Each mock has a class of its own, which is not worth remembering.
            return self._double
        name = self.classes.name(cls)
        if name.ancestors:
            self.classes.note_instance(name)
        describer: Describer | None = self.class_object if issubclass(cls, type) else None
        if name.is_standard:
            describer = (
                describer
                or self._literal_describer(cls, name.quoted)
                or container_describer(name, self)
                or callable_describer(name, self)
            )
        text = name.quoted
        usual: Describer = describer or (lambda value, depth: text)
        describer = self.plugin_describer(cls, usual) or describer
        table: dict[int, Any] = self._describers if describer else self.plain
        self._remember(cls, table, describer or text)
        return describer or usual

    def _remember(self, cls: type, table: dict[int, Any], entry: object) -> None:
        """Until the class dies, when its id may be used again."""
        references = self._weak_references
        if id(cls) not in references:
            references[id(cls)] = [evict_on_death(cls, references)]
        references[id(cls)].append(evict_on_death(cls, table))
        table[id(cls)] = entry

    def _double(self, mock: object, depth: int) -> str:
        spec = instance_dict(mock).get("_spec_class")
        is_real = is_class(spec) and not _is_mock(spec)  # type: ignore[arg-type]
        return f'["double",{self.classes.name(spec).quoted if is_real else "null"}]'  # type: ignore[arg-type]

    def _literal_describer(self, cls: type, text: str) -> Describer | None:
        if cls is not str or not self.settings.literals:
            return None

        def literal(value: str, depth: int) -> str:
            is_word = len(value) <= MAX_LITERAL_LENGTH and value.isprintable() and depth == 0
            return f'["literal",{quote(value)}]' if is_word else text

        return literal


def _is_mock(cls: type) -> bool:
    for ancestor in mro_of(cls):
        if qualname_of(ancestor) == "NonCallableMock":
            return module_of(ancestor) in MOCK_MODULES
    return False
