"""Finds the abstract base classes with which a library has registered a class.

An extension's class often has no public name but theirs, as with the keys of `cryptography`.
"""

from __future__ import annotations

import abc

from .introspect import loaded_modules, loaded_namespace, module_of, mro_of
from .portable.private import ref
from .portable.unpatched import use_real_builtins

use_real_builtins(globals())

# There is no public way: `issubclass` may run hooks. Without it, no virtual base is found.
_get_dump = getattr(abc, "_get_dump", lambda cls: [()])


_by_package: dict[str, tuple[int, list[ref[type]]]] = {}


def _abstract_classes(package: str) -> list[ref[type]]:
    """Searched for again once more modules are loaded."""
    if _by_package.get(package, (0,))[0] != len(loaded_modules):
        prefix = package + "."
        names = [name for name in list(loaded_modules) if type(name) is str]
        modules = [package, *[name for name in names if name.startswith(prefix)]]
        values = [
            each for name in modules for each in list((loaded_namespace(name) or {}).values())
        ]
        # Exactly ABCMeta: another metaclass could have hooks of its own.
        _by_package[package] = (len(names), [ref(v) for v in values if type(v) is abc.ABCMeta])
    return _by_package[package][1]


def virtual_bases(cls: type) -> tuple[type, ...]:
    """Those of the class's own top-level package, with their ancestors, less the real ones."""
    package = module_of(cls).partition(".")[0]
    real = {id(ancestor) for ancestor in mro_of(cls)}
    found: dict[int, type] = {}
    for reference in _abstract_classes(package):
        value = reference()
        if value is not None and any(each() is cls for each in _get_dump(value)[0]):
            found.update((id(base), base) for base in mro_of(value))
    return tuple(base for key, base in found.items() if key not in real)
