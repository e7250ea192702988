"""Finds where code reads annotations, and of what."""

from __future__ import annotations

import sys
from opcode import opname

from ..bytecode import EXTENDED_ARG, UNSUPPORTED, cell_names, instructions, variable_names
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from types import CodeType

    Owner = tuple[str, ...]
    """The expression whose annotations are read: a variable, then its attributes."""

use_real_builtins(globals())

ANY_OF = "?"
"""In place of the variable: the owner is computed in some way from the names that follow."""
UNKNOWN: Owner = ()
OWN_NAMESPACE: Owner = ("__annotations__",)

# Every other way through these modules, such as `inspect.signature`, leads to one of these.
READING_FUNCTIONS = {
    "findsource": "inspect",
    "get_annotations": "annotationlib" if sys.version_info >= (3, 14) else "inspect",
    "get_annotate_from_class_namespace": "annotationlib",
    "get_type_hints": "typing",
}
if sys.version_info < (3, 10):
    READING_FUNCTIONS["_signature_from_function"] = "inspect"

_ANNOTATIONS, _ANNOTATE = "__annotations__", "__annotate__"
ATTRIBUTES = frozenset((_ANNOTATIONS, _ANNOTATE))
OWNER_BYTES = 160
NAME_LOADS = ("LOAD_NAME", "LOAD_GLOBAL")
ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
STATEMENT_ENDS = ("STORE", "POP", "JUMP", "RETURN", "RESUME")
NO_EFFECT = ("CACHE", "EXTENDED_ARG", "NOP", "PRECALL", "PUSH_NULL")


def names_annotations(code: CodeType) -> bool:
    if not ATTRIBUTES.isdisjoint(code.co_names):
        return True
    for constant in code.co_consts:
        # By identity: constants that look like names are interned, and `==` may warn under `-b`.
        if constant is _ANNOTATIONS or constant is _ANNOTATE:
            return True
    return False


def _name(code: CodeType, operation: str, argument: int) -> str:
    has_flag = (operation == "LOAD_GLOBAL" and sys.version_info >= (3, 11)) or (
        operation == "LOAD_ATTR" and sys.version_info >= (3, 12)
    )
    return code.co_names[argument >> 1 if has_flag else argument]


def _owner_before(code: CodeType, site: int) -> Owner | None:
    """What the instructions before a site leave on the stack; None if they end a statement."""
    raw, prefix = code.co_code, 0
    owner: Owner | None = None
    callee: Owner | None = None
    names: list[str] = []
    start = _with_prefix(raw, max(site - OWNER_BYTES, 0))
    for offset in range(start, site, 2):
        operation, argument = opname[raw[offset]], prefix | raw[offset + 1]
        prefix = argument << 8 if raw[offset] == EXTENDED_ARG else 0
        variables = _loaded_variables(code, operation, argument)
        names += variables
        for variable in variables:
            callee, owner = owner, (variable,)
        if operation in ATTRIBUTE_LOADS:
            names.append(_name(code, operation, argument))
            owner = (*owner, names[-1]) if owner else (ANY_OF, *names)
        elif operation.startswith("CALL") and owner and callee in (("type",), ("vars",)):
            callee, owner = None, (*owner, "__class__" if callee == ("type",) else "__dict__")
        elif operation.startswith(("BINARY", "CALL")):
            callee, owner = None, (ANY_OF, *names)
        elif not variables and operation not in NO_EFFECT:
            callee = owner = None
            names = [] if operation.startswith(STATEMENT_ENDS) else names
    return owner


def _loaded_variables(code: CodeType, operation: str, argument: int) -> list[str]:
    if operation in NAME_LOADS:
        return [_name(code, operation, argument)]
    if operation == "LOAD_DEREF":
        return [cell_names(code)[argument]]
    indexes = [argument >> 4, argument & 15] if operation.count("FAST") == 2 else [argument]
    loaded = indexes[len(indexes) - operation.count("LOAD_FAST") :]
    return [variable_names(code)[index] for index in loaded]


def _is_stored_into(raw: bytes, site: int, distance: int) -> bool:
    following = [opname[operation] for operation in raw[site + 2 : site + 24 : 2]]
    effective = [name for name in following if name not in NO_EFFECT]
    return "STORE_SUBSCR" in effective[distance - 1 : distance]


def read_sites(code: CodeType) -> dict[int, Owner]:
    """By the offset of each instruction that names the attribute, other than to set it."""
    if "read_sites" in UNSUPPORTED:
        return {}
    raw = code.co_code
    sites: dict[int, Owner] = {}
    mentions: dict[int, Owner] = {}
    for operation in ("LOAD_ATTR", *NAME_LOADS):
        for site, argument in instructions(raw, operation):
            if _name(code, operation, argument) not in ATTRIBUTES:
                continue
            if operation == "LOAD_ATTR":
                sites[site] = _owner_before(code, site) or UNKNOWN
            elif not _is_stored_into(raw, site, 2):  # as `x: int` does in a class or module
                sites[site] = OWN_NAMESPACE
    for site, index in instructions(raw, "LOAD_CONST"):
        constant = code.co_consts[index]
        if type(constant) is str and constant in ATTRIBUTES and not _is_stored_into(raw, site, 1):
            owner = _owner_before(code, site)
            (mentions if owner is None else sites)[site] = owner or UNKNOWN
    # A mention, as in `"__annotations__" in names`, usually only guards a read that follows.
    return {_with_prefix(raw, site): owner for site, owner in (sites or mentions).items()}


def _with_prefix(raw: bytes, site: int) -> int:
    return site - 2 if site and raw[site - 2] == EXTENDED_ARG else site
