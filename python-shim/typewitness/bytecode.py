"""Reads from bytecode what a function stores, rebinds and yields."""

from __future__ import annotations

import sys
from opcode import opmap

from .portable.constants import ASYNC_GENERATOR, COROUTINE, GENERATOR
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Iterator
    from types import CodeType

use_real_builtins(globals())

SUSPENDABLE = GENERATOR | COROUTINE | ASYNC_GENERATOR

UNSUPPORTED: set[str] = set()
"""The checks of compatibility.py that this interpreter has failed."""

NEVER = 1 << 30
EXTENDED_ARG = opmap.get("EXTENDED_ARG")
YIELD_VALUE = opmap.get("YIELD_VALUE")
RETURNS = {opmap[name] for name in ("RETURN_VALUE", "RETURN_CONST") if name in opmap}
RETURN_CONST = opmap.get("RETURN_CONST")
# An inline cache entry follows the instruction, and counts towards the distance from 3.13.
JUMP_MARGIN = 2
# How an instruction's argument names the locals that it rebinds.
ONE_INDEX, FIRST_OF_TWO, BOTH_OF_TWO = 1, 2, 3
_STORES = {
    opmap[name]: layout
    for name, layout in (
        ("STORE_FAST", ONE_INDEX),
        ("DELETE_FAST", ONE_INDEX),
        ("LOAD_FAST_AND_CLEAR", ONE_INDEX),
        ("STORE_FAST_LOAD_FAST", FIRST_OF_TWO),
        ("STORE_FAST_STORE_FAST", BOTH_OF_TWO),
    )
    if name in opmap
}
_MARK_STORES = bytes(map(_STORES.__contains__, range(256)))


def instructions(raw: bytes, *names: str) -> Iterator[tuple[int, int]]:
    """The offset and argument of each instruction of these kinds. Bytes are searched, for speed."""
    operations = raw[::2]
    for name in names:
        operation = opmap.get(name, 256)
        index = operations.find(operation) if operation < 256 else -1
        while index >= 0:
            argument = raw[2 * index + 1]
            if index and operations[index - 1] == EXTENDED_ARG:
                argument |= raw[2 * index - 1] << 8
            yield 2 * index, argument
            index = operations.find(operation, index + 1)


def stored_names(code: CodeType, *operations: str) -> set[str]:
    if "stores" in UNSUPPORTED or not code.co_names:
        return set()
    return {code.co_names[index] for _, index in instructions(code.co_code, *operations)}


def rebindings(code: CodeType, count: int) -> dict[str, int]:
    """For each of the first `count` locals that the body rebinds: below which offset it has not."""
    raw, names = code.co_code, code.co_varnames
    if "rebindings" in UNSUPPORTED:
        return dict.fromkeys(names[:count], 0)
    first: dict[str, int] = {}
    find_store = raw[::2].translate(_MARK_STORES).find
    offset = 2 * find_store(1)
    while offset >= 0:
        layout, index = _STORES[raw[offset]], raw[offset + 1]
        if raw[offset - 2] == EXTENDED_ARG:
            index |= raw[offset - 1] << 8
        if layout == BOTH_OF_TWO and index & 15 < count:
            first.setdefault(names[index & 15], offset)
        if layout != ONE_INDEX:
            index >>= 4
        if index < count:
            first.setdefault(names[index], offset)
        offset = 2 * find_store(1, offset // 2 + 1)
    if first and sys.version_info < (3, 11):
        first = dict.fromkeys(first, 0)
    elif first:
        jumps = list(instructions(raw, "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT"))
        for offset, distance in sorted(jumps, reverse=True):
            for name, limit in first.items():
                if offset >= limit:
                    first[name] = min(limit, offset - 2 * distance + JUMP_MARGIN)
    for name in code.co_cellvars:
        if name in names[:count] and _rebinds_cell(code, name):
            first[name] = 0
    return first


def variable_names(code: CodeType) -> tuple[str, ...]:
    extra_cells = [cell for cell in code.co_cellvars if cell not in code.co_varnames]
    return (*code.co_varnames, *extra_cells, *code.co_freevars)


def cell_names(code: CodeType) -> tuple[str, ...]:
    """By the argument of LOAD_DEREF and its kin."""
    if sys.version_info >= (3, 11):
        return variable_names(code)
    return (*code.co_cellvars, *code.co_freevars)


def line_of(code: CodeType, offset: int) -> int | None:
    if sys.version_info >= (3, 10):
        return next(line for _, end, line in code.co_lines() if offset < end)
    line, table = code.co_firstlineno, code.co_lnotab
    for index in range(0, len(table), 2):
        offset -= table[index]
        if offset < 0:
            break
        line += table[index + 1] - (table[index + 1] > 127) * 256
    return line


def _rebinds_cell(code: CodeType, name: str) -> bool:
    variables = cell_names(code)
    stores = instructions(code.co_code, "STORE_DEREF", "DELETE_DEREF")
    return any(variables[index] == name for _, index in stores) or any(
        type(inner) is type(code) and name in inner.co_freevars and _rebinds_cell(inner, name)
        for inner in code.co_consts
    )


def is_plain_yield(code: CodeType, offset: int) -> bool:
    """Whether this is a `yield` whose value is kept, not a statement, `yield from` or `await`."""
    raw = code.co_code
    if raw[offset] != YIELD_VALUE:
        return False
    following = offset + 2
    if raw[following] == opmap.get("RESUME"):
        if raw[following + 1] & 3 != 1:
            return False
        following += 2
        while raw[following] == opmap.get("CACHE"):
            following += 2
    return raw[following] != opmap.get("POP_TOP")


def uses_sent_values(code: CodeType) -> bool:
    yields = instructions(code.co_code, "YIELD_VALUE")
    is_supported = "sent_values" not in UNSUPPORTED
    return is_supported and any(is_plain_yield(code, offset) for offset, _ in yields)


def has_instruction(code: CodeType, name: str) -> bool:
    return any(instructions(code.co_code, name))
