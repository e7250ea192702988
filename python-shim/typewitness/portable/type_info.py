"""Gathers call facts into the entries of pyannotate's type_info.json."""

import ast
import warnings

from .type_comments import type_comment
from .unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from types import CodeType  # noqa: F401
    from typing import Callable  # noqa: F401

SCOPES = ("FunctionDef", "AsyncFunctionDef", "ClassDef")


def _note_names(node, prefix, names):
    # type: (ast.AST, str, dict[tuple[int, str], str]) -> None
    for child in ast.iter_child_nodes(node):
        if type(child).__name__ in SCOPES:
            fields = vars(child)
            first_line = min([fields["lineno"]] + [d.lineno for d in fields["decorator_list"]])
            names[first_line, fields["name"]] = prefix + fields["name"]
            _note_names(child, prefix + fields["name"] + ".", names)
        elif not isinstance(child, ast.expr):
            _note_names(child, prefix, names)


def _dotted_names(filename):
    # type: (str) -> dict[tuple[int, str], str]
    """By first line and bare name, the name by which pyannotate looks each function up."""
    names = {}  # type: dict[tuple[int, str], str]
    try:
        with open(filename, "rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _note_names(ast.parse(file.read()), "", names)
    except (EnvironmentError, SyntaxError, ValueError):
        pass
    return names


class TypeInfo(object):
    def __init__(self):
        # type: () -> None
        self._facts = {}  # type: dict[tuple[str, str, CodeType], set[str]]

    def add(self, path_for, filename, code, body):
        # type: (Callable[[str], str | None], str, CodeType, str) -> None
        path = None if code.co_name.startswith("<") else path_for(code.co_filename)
        if path and not path.startswith("<"):
            self._facts.setdefault((path, filename, code), set()).add(body)

    def entries(self):
        # type: () -> list[dict[str, object]]
        names = {}  # type: dict[str, dict[tuple[int, str], str]]
        comments = {}  # type: dict[tuple[str, int, str], list[str]]
        for (path, filename, code), bodies in list(self._facts.items()):
            if filename not in names:
                names[filename] = _dotted_names(filename)
            name = names[filename].get((code.co_firstlineno, code.co_name), code.co_name)
            spelled = [type_comment(code, body) for body in list(bodies)]
            comments.setdefault((path, code.co_firstlineno, name), []).extend(filter(None, spelled))
        return [
            {
                "path": path,
                "line": line,
                "func_name": name,
                "type_comments": sorted(set(found)),
                "samples": len(found),
            }
            for (path, line, name), found in sorted(comments.items())
            if found
        ]
