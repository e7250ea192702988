"""Remove what only the stripped annotations used: imports, aliases, type variables and overloads.

A project that never had types has none of these, and they give the answers away.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from score import VARIABLES, Sources
from slots import Function, decorators

ALIASES = (ast.Subscript, ast.BinOp)


def without_leftovers(original: Sources, stripped: Sources, root: Path) -> Sources:
    """A file that had any comes back reprinted, without its comments."""
    trees = {name: ast.parse(source) for name, source in stripped.items()}
    annotated = {name: used(ast.parse(source)) for name, source in original.items()}
    anywhere = set().union(*annotated.values())
    others = [p for p in root.rglob("*.py") if str(p.relative_to(root)) not in original]
    outside = {word for p in others for word in re.findall(r"\w+", p.read_text(errors="replace"))}
    for _ in range(6):  # an alias may keep an import alive, and that import another alias
        taken = outside.union(*(taken_from_others(tree) for tree in trees.values()))
        for name, tree in trees.items():
            alive = used(tree)
            prune(tree, annotated[name] - alive, anywhere - alive - taken)
    return stripped | {
        name: ast.unparse(tree).encode() + b"\n"
        for name, tree in trees.items()
        if ast.dump(tree) != ast.dump(ast.parse(stripped[name]))
    }


def used(tree: ast.AST) -> set[str]:
    """Names that are read, also inside short strings such as forward references."""
    names = set()
    labels = [n.args[0] for n in ast.walk(tree) if isinstance(n, ast.Call) and is_variable(n)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in labels:
            if re.fullmatch(r"[\w.]+(\[.*\])?( \| .*)?", node.value):
                names |= {*re.findall(r"\w+", node.value)}
    return names


def taken_from_others(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.Attribute):
            yield node.attr


def is_variable(value: ast.AST | None) -> bool:
    return isinstance(value, ast.Call) and ast.unparse(value.func).endswith((*VARIABLES,))


def prune(tree: ast.Module, imports: set[str], definitions: set[str]) -> None:
    def keeps(node: ast.stmt) -> bool:
        match node:
            case ast.Import() | ast.ImportFrom():
                node.names = [a for a in node.names if (a.asname or a.name) not in imports]
                return bool(node.names)
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                is_type = isinstance(value, ALIASES) or is_variable(value)
                return not (is_type and name in definitions)
            case ast.If(test, [ast.Pass()], []):
                return "TYPE_CHECKING" not in ast.unparse(test)
        return not (isinstance(node, Function) and "overload" in decorators(node))

    for node in ast.walk(tree):
        for field in ("body", "orelse"):
            if isinstance(block := getattr(node, field, None), list) and block:
                setattr(node, field, [each for each in block if keeps(each)] or [ast.Pass()])
