"""Print each slot of the case in the working directory whose type is not an accepted one."""

import ast
import json
from pathlib import Path

from slots import Spelling, functions, import_aliases, parameters


def annotations(path):
    """Map `Qual.name:parameter` and `Qual.name:return` to canonical text, or None if bare."""
    tree = ast.parse(path.read_bytes())
    spelling = Spelling(import_aliases(tree))
    found = {}
    for name, function, _ in functions(tree):
        slots = {p.arg: p.annotation for p in parameters(function)} | {"return": function.returns}
        for slot, node in slots.items():
            found[f"{name}:{slot}"] = spelling.of(node) if node else None
    return found


for name, expected in json.loads(Path("case.json").read_text())["expect"].items():
    found = annotations(Path(name))
    for slot, accepted in expected.items():
        if found[slot] not in [text and Spelling().of(text) for text in accepted]:
            print(f"{slot} is {found[slot] or 'bare'}, expected one of {accepted}")
