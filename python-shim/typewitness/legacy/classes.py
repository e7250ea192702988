"""Names classes, old-style ones included, and records their ancestry."""

import sys
import types
import weakref

from ..portable.constants import MAIN_NAMES, PROTOCOL_METHODS
from ..portable.files import is_standard_library, module_name_of
from ..portable.private import quote
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from typing import Any, Mapping, Sequence  # noqa: F401

    from ..portable.files import Files  # noqa: F401
    from ..portable.journal import Journal  # noqa: F401

use_real_builtins(globals())

OldClass = getattr(types, "ClassType", None)  # type: Any
OldInstance = getattr(types, "InstanceType", None)  # type: Any
BUILT_IN_MODULES = ("__builtin__", "exceptions")
# Python 2's names for what the rewriter knows by Python 3's.
MODERN_NAMES = {
    "builtins:dictionary-itemiterator": "builtins:dict_itemiterator",
    "builtins:dictionary-keyiterator": "builtins:dict_keyiterator",
    "builtins:dictionary-valueiterator": "builtins:dict_valueiterator",
    "builtins:dictproxy": "builtins:mappingproxy",
    "builtins:instancemethod": "builtins:method",
    "builtins:listiterator": "builtins:list_iterator",
    "builtins:listreverseiterator": "builtins:list_reverseiterator",
    "builtins:setiterator": "builtins:set_iterator",
    "builtins:tupleiterator": "builtins:tuple_iterator",
    "_sre:SRE_Match": "re:Match",
    "_sre:SRE_Pattern": "re:Pattern",
}

_modules = sys.modules
_module_namespace = vars(types.ModuleType)["__dict__"].__get__


def is_class(value):
    # type: (object) -> bool
    return issubclass(type(value), type) or type(value) is OldClass


def class_of(value):
    # type: (object) -> type
    # An old-style instance answers `__class__` itself, before any `__getattr__`.
    return value.__class__ if type(value) is OldInstance else type(value)


def _read(cls, name):
    # type: (type, str) -> Any
    """Through the interpreter's own descriptor, so that no metaclass is asked."""
    return getattr(cls, name) if type(cls) is OldClass else vars(type)[name].__get__(cls)


def namespace_of(cls):
    # type: (type) -> Mapping[str, Any]
    return _read(cls, "__dict__") or {}  # Python 2 readies some built-in types on first use


def mro_of(cls):
    # type: (type) -> Sequence[type]
    if type(cls) is not OldClass:
        return _read(cls, "__mro__") or (cls,)
    found = [cls]
    for base in cls.__bases__:
        found += [each for each in mro_of(base) if each not in found]
    return found


def module_of(cls):
    # type: (type) -> str
    try:
        name = _read(cls, "__module__")
    except AttributeError:
        return "builtins"
    return name if type(name) is str else "builtins"


def name_of(cls):
    # type: (type) -> str
    return str(_read(cls, "__qualname__" if sys.version_info[0] > 2 else "__name__"))


def instance_dict(value):
    # type: (object) -> dict[str, Any]
    if type(value) is OldInstance:
        return value.__dict__
    for ancestor in mro_of(type(value)):
        own = namespace_of(ancestor)
        if type(own.get("__dict__")) is types.GetSetDescriptorType and "__module__" in own:
            found = own["__dict__"].__get__(value)
            return found if type(found) is dict else {}
    return {}


def _loaded(module_name):
    # type: (str) -> dict[str, Any]
    module = _modules.get(module_name)
    return (_module_namespace(module) or {}) if issubclass(type(module), types.ModuleType) else {}


def _path_to(cls, namespace):
    # type: (type, Mapping[str, Any]) -> str | None
    """The dotted name that leads from its module to a class. Python 2 has no `__qualname__`."""
    name = name_of(cls)
    found, scope = None, namespace
    for part in name.split("."):
        found = scope.get(part)
        scope = namespace_of(found) if found is not None and is_class(found) else {}
    if found is cls:
        return name
    for key, outer in list(namespace.items()):
        if is_class(outer) and namespace_of(outer).get(name) is cls and name_of(outer) == key:
            return key + "." + name
    return None


class Classes(object):
    def __init__(self, files, journal):
        # type: (Files, Journal) -> None
        self._files = files
        self._journal = journal
        # By id, since hashing a class would call its metaclass.
        self._ids = {}  # type: dict[int, str]
        self._weak_references = {}  # type: dict[int, object]
        self._written = set()  # type: set[tuple[str, str]]

    def id_of(self, cls):
        # type: (type) -> str
        return self._ids.get(id(cls)) or self._record(cls)

    def _record(self, cls):
        # type: (type) -> str
        module = module_of(cls)
        namespace = _loaded(module)
        path = _path_to(cls, namespace)
        filename = namespace.get("__file__")
        source, is_standard = None, bool(namespace) and module not in MAIN_NAMES
        if type(filename) is str:
            filename = filename[:-1] if filename.endswith((".pyc", ".pyo")) else filename
            source, is_standard = self._files.find(filename), is_standard_library(filename)
            if module in MAIN_NAMES:
                module = module_name_of(source.filename if source else filename)
        class_id = "%s:%s" % (
            "builtins" if module in BUILT_IN_MODULES else module,
            path or name_of(cls),
        )
        class_id = MODERN_NAMES.get(class_id, class_id)

        ancestors = [quote(self.id_of(base)) for base in mro_of(cls)[1:] if base is not object]
        own = dict(namespace_of(cls))
        if "next" in own and sys.version_info[0] == 2:
            own["__next__"] = own["next"]
        methods = ['"%s%s"' % ("-" * (own[m] is None), m) for m in PROTOCOL_METHODS if m in own]
        body = '["%s",%s,[%s],[%s]]' % (
            source.origin if source else "stdlib" if is_standard else "library",
            source.quoted_path if source else "null",
            ",".join(ancestors),
            ",".join(methods),
        )
        self._write("class", class_id, body)
        if path is not None or class_id in ("re:Match", "re:Pattern"):
            self._write("export", class_id, quote(class_id))
        self._record_exports(cls, class_id, module)
        key = id(cls)
        self._weak_references[key] = weakref.ref(cls, types.MethodType(self._ids.pop, key))
        self._ids[key] = class_id
        return class_id

    def _record_exports(self, cls, class_id, module):
        # type: (type, str, str) -> None
        """Where a class is usually offered: `_io` in `io`, `yaml.nodes` in `yaml`."""
        parts, name = module.split("."), name_of(cls)
        packages = [".".join(parts[:count]) for count in range(1, len(parts))]
        for other in packages + [parts[0].lstrip("_")]:
            if other != module and _loaded(other).get(name) is cls:
                self._write("export", class_id, quote(other + ":" + name))

    def _write(self, topic, subject, body):
        # type: (str, str, str) -> None
        if (subject, body) not in self._written:
            self._written.add((subject, body))
            self._journal.add(topic, subject, body)
