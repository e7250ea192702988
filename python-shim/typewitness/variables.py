"""Records variables: local, instance, class and module ones, and the fields of data classes."""

from __future__ import annotations

from .bytecode import NEVER, has_instruction, stored_names
from .introspect import (
    MISSING,
    FunctionType,
    ModuleType,
    instance_dict,
    is_class,
    loaded_namespace,
    module_of,
    mro_of,
    namespace_of,
    qualname_of,
    slot_value,
    stored_attribute,
)
from .portable.files import SourceFile
from .portable.private import quote
from .portable.unpatched import TYPE_CHECKING, use_real_builtins
from .slots import Slots

if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping
    from types import CodeType, FrameType
    from typing import Any

    from .functions import Function
    from .portable.journal import Journal
    from .portable.witness import Witness
    from .slots import Slot
    from .values import Values

    Cause = FrameType | SourceFile
    """The call that set a variable, or the module that did."""

use_real_builtins(globals())

# Up to this many different descriptions of a variable are kept; after that, only new classes.
VERBATIM_TEXTS = 4
NOT_A_METHOD = ("", (), ())
MUTATING_METHODS = frozenset("add append appendleft extend insert setdefault update".split())


class Variables:
    def __init__(self, values: Values, journal: Journal, witness: Witness) -> None:
        self._values = values
        self._classes = values.classes
        self._journal = journal
        self._witness = witness
        self._slots: dict[tuple[str, str], Slot] = Slots()
        self._stored_by: dict[str, set[str]] = {}
        self._modules: dict[str, tuple[SourceFile, set[str]]] = {}

    def _record(
        self, topic: str, subject: str, name: str, slot: Slot, value: object, by: Cause
    ) -> bool:
        text = self._values.plain.get(id(type(value))) or self._values.describe(value)
        if text in slot:
            return False
        has_room = len(slot) < VERBATIM_TEXTS
        is_new = slot.learn(text)
        if is_new or has_room:
            witness = self._witness.of(None, by) if type(by) is SourceFile else self._witness.of(by)  # type: ignore[arg-type]
            self._journal.add(topic, subject, f"[{quote(name)},{text}]", witness)
        return is_new

    def _record_named(self, topic: str, subject: str, name: str, value: object, by: Cause) -> bool:
        return self._record(topic, subject, name, self._slots[subject, name], value, by)

    def record_locals(self, function: Function, frame: FrameType, found: Mapping[str, Any]) -> None:
        source, code = function.source, function.code
        assert source is not None
        if function.variables is None:
            function.variables = (_own_locals(function), tuple(stored_names(code, "STORE_GLOBAL")))
        local_names, global_names = function.variables
        plain, witness = self._values.plain, ""
        for name in local_names:
            value = found.get(name, MISSING)
            if value is not MISSING:
                text = plain.get(id(type(value))) or self._values.describe(value)
                slot = function.slots["=" + name]
                if text not in slot and (slot.learn(text) or len(slot) <= VERBATIM_TEXTS):
                    witness = witness or self._witness.of(frame)
                    body = f"{function.prefix},{quote(name)},{text}]"
                    self._journal.add("local", source.path, body, witness)
        for name in global_names:
            if name in frame.f_globals:
                self._record_named("variable", source.path, name, frame.f_globals[name], frame)

    def record_attributes(
        self, function: Function, frame: FrameType, found: Mapping[str, Any], site: int
    ) -> bool:
        """Records what a method has stored on its receiver; true if a class is new."""
        code = function.code
        if not code.co_argcount or not function.names:
            function.members = NOT_A_METHOD
            return False
        first = function.names[0]
        receiver = found.get(first, MISSING)
        if receiver is MISSING or function.rebindings.get(first, NEVER) <= site:
            return False
        if function.source is None:
            return self._record_fields(receiver, frame)
        if function.members is None:
            function.members = self._members_of(function, frame, receiver)
            if function.members is NOT_A_METHOD:
                return False
        members: Any = function.members
        owner, stored, mutated = members
        attributes, is_new = instance_dict(receiver), False
        plain = self._values.plain
        for name, slot in stored:
            value = attributes.get(name, MISSING)
            if value is MISSING:
                value = slot_value(receiver, name)
            if value is not MISSING and plain.get(id(type(value))) not in slot:
                is_new |= self._record("attribute", owner, name, slot, value, frame)
        for declarer, name in mutated:
            value = attributes[name] if name in attributes else slot_value(receiver, name)
            if value is not MISSING:
                is_new |= self._record_named("attribute", declarer, name, value, frame)
        return is_new

    def _members_of(self, function: Function, frame: FrameType, receiver: object) -> object:
        """The method's class, the names that it stores, and the containers that it may add to."""
        code = function.code
        if function.source is None or function.source.is_test or not code.co_names:
            return NOT_A_METHOD
        owner = _defining_class(type(receiver), code, frame.f_globals.get("__name__"))
        if owner is None:
            return NOT_A_METHOD
        owner_id = self._classes.name(owner).id
        stored = stored_names(code, "STORE_ATTR")
        self._stored_by.setdefault(owner_id, set()).update(stored)
        mutated = []
        if not MUTATING_METHODS.isdisjoint(code.co_names) or has_instruction(code, "STORE_SUBSCR"):
            for ancestor in mro_of(owner):
                declarer = self._classes.name(ancestor).id
                names = self._stored_by.get(declarer, set()).intersection(code.co_names)
                mutated += [(declarer, name) for name in names - stored]
        slots = [(name, self._slots[owner_id, name]) for name in sorted(stored)]
        return (owner_id, slots, sorted(mutated)) if stored or mutated else NOT_A_METHOD

    def _record_fields(self, instance: object, frame: FrameType) -> bool:
        """Reads fields as `__init__` left them, so that converters and factories count."""
        is_new, seen = False, set()
        for cls in mro_of(type(instance)):
            for name in _own_fields(cls):
                value = MISSING if name in seen else stored_attribute(instance, name)
                seen.add(name)
                if value is not MISSING and self._classes.name(cls).source is not None:
                    owner = self._classes.name(cls).id
                    is_new |= self._record_named("attribute", owner, name, value, frame)
        return is_new

    def has_recorded_fields(self, cls: type) -> bool:
        return any(
            _own_fields(ancestor) and self._classes.name(ancestor).source is not None
            for ancestor in mro_of(cls)
        )

    def record_module(self, code: CodeType, namespace: dict[str, Any], source: SourceFile) -> None:
        if source.is_test:
            return
        names = stored_names(code, "STORE_NAME", "STORE_GLOBAL")
        module = namespace.get("__name__")
        if type(module) is str:
            self._modules[module] = (source, names)
            self._record_namespace(module, namespace, source, names)

    def record_final_state(self) -> None:
        """Registries and caches are empty when their module ends, and full when the program does."""
        for module, (source, names) in list(self._modules.items()):
            namespace = loaded_namespace(module)
            if namespace is not None:
                self._record_namespace(module, namespace, source, names)

    def _record_namespace(
        self, module: str, namespace: Mapping[str, Any], source: SourceFile, names: set[str]
    ) -> None:
        for name in sorted(names):
            for path, value in _variables(module, name, namespace.get(name, MISSING)):
                self._record_named("variable", source.path, path, value, source)


def _own_locals(function: Function) -> tuple[str, ...]:
    """Less the parameters that keep their first value."""
    code = function.code
    names = {*code.co_varnames, *code.co_cellvars}.difference(function.parameters, code.co_freevars)
    return tuple(filter(str.isidentifier, sorted(names.union(function.rebindings))))


def _variables(module: str, path: str, value: Any) -> Iterator[tuple[str, object]]:
    """A module's variable, or the variables of a class that it defines, by dotted path."""
    name, kind = path.rpartition(".")[2], type(value)
    if value is MISSING or kind is ModuleType or name == "_abc_impl":
        return
    if name.startswith("__") and name.endswith("__"):
        return
    if is_class(value):
        if qualname_of(value) == path and module_of(value) == module:
            for key, member in list(namespace_of(value).items()):
                if type(key) is str and key.isidentifier():
                    yield from _variables(module, f"{path}.{key}", member)
        elif "." in path or qualname_of(value) != name:
            yield path, value
    elif kind is FunctionType:
        if value.__name__ != name:
            yield path, value
    elif "." not in path or module_of(kind) != "builtins" or "__get__" not in namespace_of(kind):
        yield path, value


def _own_fields(cls: type) -> list[str]:
    namespace = namespace_of(cls)
    attributes = namespace.get("__attrs_attrs__")
    if issubclass(type(attributes), tuple):
        names = [
            stored_attribute(attribute, "name")
            for attribute in tuple.__iter__(attributes)  # type: ignore[arg-type]
            if stored_attribute(attribute, "inherited") is not True
        ]
        return [name for name in names if type(name) is str]
    fields = namespace.get("__dataclass_fields__")
    if type(fields) is not dict:
        return []
    inherited = [namespace_of(base).get("__dataclass_fields__") for base in mro_of(cls)[1:]]
    return [
        name
        for name, field in list(fields.items())
        if not any(type(other) is dict and other.get(name) is field for other in inherited)
    ]


def _defining_class(cls: type, code: CodeType, module: object) -> type | None:
    prefix = getattr(code, "co_qualname", "").rpartition(".")[0]
    fallback = None
    for ancestor in mro_of(cls):
        if prefix:
            if qualname_of(ancestor) == prefix:
                return ancestor
            continue
        name = code.co_name
        if name.startswith("__") and not name.endswith("__"):
            name = f"_{qualname_of(ancestor).rpartition('.')[2].lstrip('_')}{name}"
        member = namespace_of(ancestor).get(name)
        if member is not None and type(module) is str and module_of(ancestor) == module:
            if type(member) is not FunctionType or member.__code__.co_name != code.co_name:
                # A property, or behind a decorator.
                fallback = ancestor if fallback is None else fallback
            elif member.__code__ is code:
                return ancestor
    return fallback
