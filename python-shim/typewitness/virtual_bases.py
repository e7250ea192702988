"""Finds the abstract base classes with which a library has registered a class.

An extension's class often has no public name but theirs, as with the keys of `cryptography`.
"""

from __future__ import annotations

from _abc import _get_dump  # type: ignore[import-not-found]
from abc import ABCMeta

from .introspect import loaded_modules, loaded_namespace, module_of, mro_of
from .portable.unpatched import use_real_builtins

use_real_builtins(globals())


def virtual_bases(cls: type) -> tuple[type, ...]:
    """Those of the class's own top-level package, with their ancestors, less the real ones."""
    package = module_of(cls).partition(".")[0]
    real = {id(ancestor) for ancestor in mro_of(cls)}
    found: dict[int, type] = {}
    for module in list(loaded_modules):
        if type(module) is str and module.partition(".")[0] == package:
            for value in list((loaded_namespace(module) or {}).values()):
                # Exactly ABCMeta: another metaclass could have hooks of its own.
                if type(value) is ABCMeta and any(ref() is cls for ref in _get_dump(value)[0]):
                    found.update((id(base), base) for base in mro_of(value))
    return tuple(base for key, base in found.items() if key not in real)
