"""Prints, for each file named on stdin, what Python's own parser makes of it, as a line of JSON.

"spans" lists the statements and expressions as "kind start end", in our kinds
and in UTF-16 offsets. A file that Python refuses gives the line of the error instead.
"""

import ast
import json
import re
import sys
import tokenize
import warnings

KINDS = {
    "Name": "name", "Attribute": "attribute", "Subscript": "subscript", "Slice": "slice",
    "Call": "call", "Constant": "constant", "JoinedStr": "f-string", "Tuple": "tuple",
    "List": "list", "Set": "set", "Dict": "dict", "ListComp": "comprehension",
    "SetComp": "comprehension", "DictComp": "comprehension", "GeneratorExp": "comprehension",
    "BinOp": "binary", "UnaryOp": "unary", "Compare": "compare", "IfExp": "conditional",
    "Lambda": "lambda", "Await": "await", "Starred": "starred", "YieldFrom": "yield-from",
    "Yield": "yield", "NamedExpr": "walrus", "FunctionDef": "function",
    "AsyncFunctionDef": "function", "ClassDef": "class", "Assign": "assign",
    "AnnAssign": "assign", "AugAssign": "augmented", "Expr": "expression", "Return": "return",
    "Raise": "raise", "Assert": "assert", "Delete": "delete", "If": "if", "While": "while",
    "For": "for", "AsyncFor": "for", "With": "with", "AsyncWith": "with", "Try": "try",
    "TryStar": "try", "Match": "match", "Import": "import", "ImportFrom": "import-from",
    "Global": "global", "Nonlocal": "nonlocal", "TypeAlias": "type-alias", "Pass": "pass",
    "Break": "break", "Continue": "continue",
}  # fmt: skip

# Fields that our tree keeps as plain names, or not at all.
LEFT_OUT = {"pattern", "type_params"}


def units(text):
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def spans(text, tree):
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + units(line))

    def offset(line, column):
        return starts[line - 1] + units(lines[line - 1].encode()[:column].decode())

    found = []
    pending = [(tree, None)]
    while pending:
        node, parent = pending.pop()
        kind = KINDS.get(type(node).__name__)
        is_argument = isinstance(parent, (ast.Call, ast.ClassDef)) and kind == "starred"
        is_text = isinstance(parent, ast.JoinedStr) and kind == "constant"
        is_format = isinstance(parent, ast.FormattedValue) and node is parent.format_spec
        if kind and not (is_argument or is_text or is_format):
            start = 0 if kind == "class" else offset(node.lineno, node.col_offset)
            # A block's end may or may not take in a last semicolon.
            has_block = isinstance(node, ast.stmt) and (hasattr(node, "body") or kind == "match")
            end = 0 if has_block else offset(node.end_lineno, node.end_col_offset)
            found.append(f"{kind} {start} {end}")
        for field, value in ast.iter_fields(node):
            if field in LEFT_OUT or (kind, field) in [("walrus", "target"), ("type-alias", "name")]:
                continue
            children = value if isinstance(value, list) else [value]
            pending += [(child, node) for child in children if isinstance(child, ast.AST)]
    return found


def describe(path):
    with open(path, "rb") as file:
        source = file.read()
    try:
        compile(source, path, "exec", dont_inherit=True)
        with open(path, "rb") as file:
            text = source.decode(tokenize.detect_encoding(file.readline)[0])
        return {"spans": spans(text, ast.parse(text))}
    except (SyntaxError, ValueError) as error:
        return {"error": str(error), "line": getattr(error, "lineno", None)}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.stdin.read().splitlines():
        print(json.dumps(describe(name)))
