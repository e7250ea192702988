"""Names classes, and records what the rewriter cannot learn without importing them."""

from __future__ import annotations

from .introspect import (
    evict_on_death,
    is_class,
    loaded_namespace,
    module_of,
    mro_of,
    namespace_of,
    qualname_of,
)
from .portable.constants import MAIN_NAMES, PROTOCOL_METHODS
from .portable.files import is_standard_library, module_name_of
from .portable.private import quote, ref
from .portable.unpatched import TYPE_CHECKING, use_real_builtins
from .virtual_bases import virtual_bases

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any

    from .portable.files import Files, SourceFile
    from .portable.journal import Journal

use_real_builtins(globals())

# A program that makes classes without end must not fill memory with their names.
MAX_REMEMBERED = 20_000
MAX_FAMILY = 100


class ClassName:
    __slots__ = ("ancestors", "id", "is_standard", "module", "quoted", "source", "weak_reference")

    def __init__(self, module: str, qualname: str, source: SourceFile | None) -> None:
        self.module = module
        self.id = f"{module}:{qualname}".encode(errors="replace").decode()
        if self.id == "typing:Union":
            self.id = "types:UnionType"  # one class since 3.14, and only this name is a type
        self.quoted = quote(self.id)
        self.source = source
        self.is_standard = False
        self.ancestors: list[ClassName] = []
        """Of a recorded class, until its first instance."""
        self.weak_reference: ref[type] | None = None


class Classes:
    def __init__(self, files: Files, journal: Journal, alert: Callable[[list[str]], None]) -> None:
        self._alert = alert
        self._families: dict[str, dict[str, None]] = {}
        """By the project's topmost base class, the subclasses that have had instances."""
        self._files = files
        self._journal = journal
        # By id, since hashing a class would call its metaclass.
        self._names: dict[int, ClassName] = {}
        self._written: set[tuple[str, str]] = set()
        self._modules: dict[str, tuple[str, SourceFile]] = {}
        self._members: dict[str, tuple[int, dict[int, list[str]]]] = {}
        self._not_yet_bound: list[ref[type]] = []

    def note_module(self, namespace: Mapping[str, Any], source: SourceFile) -> None:
        """Modules run by runpy or loaded from a path are not, or not always, in `sys.modules`."""
        name = namespace.get("__name__")
        if type(name) is str:
            real = module_name_of(source.filename) if name in MAIN_NAMES else name
            self._modules[name] = (real, source)

    def save_snapshot(self, source: SourceFile) -> None:
        """Saves the snapshot of a file that a fact is about to mention."""
        source.save(self._journal)

    def name(self, cls: type) -> ClassName:
        return self._names.get(id(cls)) or self._record(cls)

    def note_instance(self, name: ClassName) -> None:
        """A first instance is likely to go where those of its bases and its siblings went."""
        ancestors, name.ancestors = name.ancestors, []
        self._alert([ancestor.quoted for ancestor in ancestors])
        roots = [each for each in ancestors if each.source is not None]
        if roots and name.source is not None and not name.source.is_test:
            family = self._families.setdefault(roots[-1].quoted, {})
            if name.quoted not in family and len(family) < MAX_FAMILY:
                self._alert(list(family))
                family[name.quoted] = None

    def locate(self, module: str) -> tuple[str, SourceFile | None, bool]:
        """The module's real name, its file if that is recorded, and whether Python ships it."""
        if module in self._modules:
            return (*self._modules[module], False)
        namespace = loaded_namespace(module)
        if namespace is None:
            return module, None, False
        filename = namespace.get("__file__")
        if type(filename) is not str:
            return module, None, module not in MAIN_NAMES and "." not in module
        real = module_name_of(filename) if module in MAIN_NAMES else module
        return real, self._files.find(filename), is_standard_library(filename)

    def _record(self, cls: type) -> ClassName:
        module, source, is_standard = self.locate(module_of(cls))
        name = ClassName(module, qualname_of(cls), source)
        name.is_standard = is_standard
        is_importable = self._record_exports(cls, name)
        is_local = "<locals>" in name.id
        bases = mro_of(cls)[1:-1]
        if not (source or is_standard or is_local or (is_importable and _is_python(module))):
            bases += virtual_bases(cls)
        base_names = [self.name(base) for base in bases if base is not cls]
        ancestors = [base.quoted for base in base_names]
        if source is not None:
            name.ancestors = base_names
        own = namespace_of(cls)
        methods = [
            f'"-{method}"' if own[method] is None else f'"{method}"'
            for method in PROTOCOL_METHODS
            if method in own
        ]
        origin = source.origin if source else "stdlib" if is_standard else "library"
        path = source.quoted_path if source else "null"
        body = f'["{origin}",{path},[{",".join(ancestors)}],[{",".join(methods)}]]'
        self._write("class", name.id, body)
        if not (is_importable or is_local):
            self._not_yet_bound = [*self._not_yet_bound[-200:], ref(cls)]
        name.weak_reference = evict_on_death(cls, self._names)
        self._names[id(cls)] = name
        return name

    def _write(self, topic: str, subject: str, body: str) -> None:
        if (subject, body) not in self._written and len(self._written) < MAX_REMEMBERED:
            self._journal.add(topic, subject, body)
            self._written.add((subject, body))

    def _record_exports(self, cls: type, name: ClassName) -> bool:
        """Records the names that lead to a class; true if its own is among them."""
        module = module_of(cls)
        is_importable = _follow(loaded_namespace(module), qualname_of(cls)) is cls
        if is_importable:
            self._write("export", name.id, name.quoted)
        if name.source is None and (module != "builtins" or not is_importable):
            for other in _reexporting_modules(module):
                for member in self._class_members(other).get(id(cls), ()):
                    self._write("export", name.id, quote(f"{other}:{member}"))
        return is_importable

    def _class_members(self, module: str) -> dict[int, list[str]]:
        namespace = loaded_namespace(module) or {}
        size, members = self._members.get(module, (0, {}))
        if size != len(namespace):
            members = {}
            for key, value in list(namespace.items()):
                if is_class(value) and type(key) is str and key[:1] != "_":
                    members.setdefault(id(value), []).append(key)
            self._members[module] = (len(namespace), members)
        return members

    def record_module(self, namespace: Mapping[str, Any], source: SourceFile) -> None:
        """Records the classes that a module which has just run offers, under whatever name."""
        known_as = namespace.get("__name__")
        if type(known_as) is not str:
            return
        module = self.locate(known_as)[0]
        public = namespace.get("__all__")
        is_listed = type(public) is list or type(public) is tuple
        listed = {name for name in public if type(name) is str} if is_listed else ()  # type: ignore[union-attr]
        is_package = source.path.endswith("__init__.py")
        for key, value in list(namespace.items()):
            if is_class(value) and type(key) is str:
                if module_of(value) == known_as:
                    if not source.is_test or id(value) in self._names:
                        self._write("export", self.name(value).id, quote(f"{module}:{key}"))
                elif key in listed or (is_package and module_of(value).startswith(module + ".")):
                    self._write("export", self.name(value).id, quote(f"{module}:{key}"))
        self.record_late_exports()

    def record_late_exports(self) -> None:
        """A metaclass or decorator sees a class before its `class` statement has bound it."""
        waiting, self._not_yet_bound = self._not_yet_bound, []
        for reference in waiting:
            cls = reference()
            if cls is not None and not self._record_exports(cls, self.name(cls)):
                if self.name(cls).source is not None:
                    self._not_yet_bound.append(reference)


def _is_python(module: str) -> bool:
    filename = (loaded_namespace(module) or {}).get("__file__")
    return type(filename) is str and filename.endswith(".py")


def _follow(namespace: Mapping[str, Any] | None, qualname: str) -> object:
    found = None
    for part in qualname.split("."):
        found = namespace.get(part) if namespace is not None else None
        namespace = namespace_of(found) if is_class(found) else None  # type: ignore[arg-type]
    return found


def _reexporting_modules(module: str) -> list[str]:
    """Where a library usually offers a class: `_io` in `io`, `yaml.nodes` in `yaml`."""
    if module == "builtins":
        return ["types"]
    parts = module.split(".")
    packages = [".".join(parts[:count]) for count in range(1, len(parts) + 1)]
    return [*packages, parts[0].lstrip("_")]
