"""Compare two trees of Python files with the interpreter's own parser, on 2.7 or on 3.8 and later.

Usage: compare.py BEFORE AFTER PATH... Prints JSON: counts, and each file that does not compile or
differs in more than annotations and added imports. It shares no code with the rewriter.
"""

import ast
import json
import os
import sys
import tokenize
import warnings

MYPY = False
if MYPY:
    from typing import Any, Iterator  # noqa: F401

FUNCTIONS = ("FunctionDef", "AsyncFunctionDef")
# Added as constants, and deleted again where the module lists its own names.
FLAGS = ("TYPE_CHECKING", "MYPY")
ANNOTATIONS = ("annotation", "returns", "type_comment", "type_ignores")


def kind(node):
    # type: (object) -> str
    return type(node).__name__


def shape(node):
    # type: (Any) -> Any
    """The tree as nested lists, without positions and annotations."""
    if isinstance(node, list):
        return [shape(item) for item in node]
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = dict(ast.iter_fields(node))
    if kind(node) == "AnnAssign" and fields["value"]:
        return ["Assign", shape([fields["target"]]), shape(fields["value"])]
    return [kind(node)] + [shape(fields.get(f)) for f in node._fields if f not in ANNOTATIONS]


def is_checker_block(node):
    # type: (Any) -> bool
    test = ast.dump(node.test) if kind(node) == "If" else ""
    return any(word in test for word in ("TYPE_CHECKING", "MYPY", "False"))


def steps(body):
    # type: (Any) -> Iterator[tuple[bool, Any]]
    """Each statement, or each name of an import, and whether a rewrite may add such a thing."""
    for node in body:
        if kind(node) in ("Import", "ImportFrom"):
            source = [getattr(node, "level", 0), getattr(node, "module", None)]
            for name in node.names:
                yield name.name != "*", [source, shape(name)]
        elif is_checker_block(node):
            for is_addable, step in steps(node.body):
                yield is_addable, [shape(node.test), step]
            if node.orelse:
                yield False, [shape(node.test), shape(node.orelse)]
        else:
            targets = node.targets if kind(node) in ("Assign", "Delete") else [None]
            yield all(getattr(each, "id", "") in FLAGS for each in targets), shape(node)


def same_code(before, after):
    # type: (Any, Any) -> bool
    left = [step for _, step in steps(before.body)][::-1]
    old = ast.dump(before)
    for is_addable, step in steps(after.body):
        if left and step == left[-1]:
            left.pop()
        elif not is_addable or (step[0] == "Delete" and any(flag in old for flag in FLAGS)):
            return False
    return not left and ast.get_docstring(before) == ast.get_docstring(after)


def parse(path):
    # type: (str) -> Any
    """Nothing for a file that Python refuses."""
    with open(path, "rb") as file:
        source = file.read()
    try:
        compile(source, path, "exec", 0, True)
    except (SyntaxError, ValueError, TypeError):
        return None
    return ast.parse(source)


def type_comment_counts(path):
    # type: (str) -> tuple[int, int]
    """Functions with a signature comment, and those whose comment Python cannot read."""
    with open(path, "rb") as file:
        if sys.version_info < (3, 8):
            tokens = tokenize.generate_tokens(file.readline)
            return sum(token[1].startswith("# type: (") for token in tokens), 0
        try:
            tree = ast.parse(file.read(), type_comments=True)
        except SyntaxError:
            return 0, 1
    comments = [getattr(n, "type_comment", None) for n in ast.walk(tree) if kind(n) in FUNCTIONS]
    unreadable = 0
    for comment in filter(None, comments):
        try:
            ast.parse(comment, mode="func_type")
        except SyntaxError:
            unreadable += 1
    return sum(1 for comment in comments if comment), unreadable


def compare(before_root, after_root, paths):
    # type: (str, str, list[str]) -> dict[str, Any]
    result = {"files": 0, "functions": 0, "annotated": 0, "invalid": [], "faults": []}  # type: dict[str, Any]
    for path in paths:
        old, new = os.path.join(before_root, path), os.path.join(after_root, path)
        before, after = parse(old), parse(new)
        if before is None:
            result["invalid"].append(path)
            continue
        result["files"] += 1
        if after is None or not same_code(before, after):
            result["faults"].append([path, "differs" if after else "does not compile"])
            continue
        commented, unreadable = type_comment_counts(new)
        if unreadable and unreadable > type_comment_counts(old)[1]:
            result["faults"].append([path, "has a bad type comment"])
        functions = [node for node in ast.walk(after) if kind(node) in FUNCTIONS]
        result["functions"] += len(functions)
        result["annotated"] += commented + sum(1 for f in functions if getattr(f, "returns", 0))
    return result


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(10000)
    json.dump(compare(sys.argv[1], sys.argv[2], sys.argv[3:]), sys.stdout)
