"""The descriptions seen in one place, such as a parameter or a variable."""

from __future__ import annotations

from .portable.unpatched import use_real_builtins

use_real_builtins(globals())

MAX_TEXTS = 64
MAX_CLASS_NAMES = 400


class Slot(set[str]):
    """Its size follows the classes met, not their mixtures.

    There are thousands, and each object adds to the program's garbage collections, so most are
    this set alone.
    """

    __slots__ = ("_class_names",)
    _class_names: set[str]

    def learn(self, text: str) -> bool:
        """True if the description names a class, or has an outer class, that is new here."""
        if text in self:
            return False
        if text[0] != "[":
            has_room = len(self) < MAX_CLASS_NAMES
            if has_room:
                self.add(text)
            return has_room
        if len(self) < MAX_TEXTS:
            self.add(text)
        class_names = getattr(self, "_class_names", None)
        if class_names is None:
            class_names = self._class_names = set()
        before = len(class_names)
        if before < MAX_CLASS_NAMES:
            names = text.split('"')[1::2]
            class_names.update(names)
            class_names.add("[" + names[0] if names else "[]")
        return len(class_names) > before


class Slots(dict):  # type: ignore[type-arg]
    def __missing__(self, name: str) -> Slot:
        slot = self[name] = Slot()
        return slot
