"""Print each slot of the case in the working directory whose type is not an accepted one."""

import json
from pathlib import Path

from slots import Spelling, annotations

for name, expected in json.loads(Path("case.json").read_text())["expect"].items():
    found = annotations(Path(name))
    for slot, accepted in expected.items():
        if found[slot] not in [text and Spelling().of(text) for text in accepted]:
            print(f"{slot} is {found[slot] or 'bare'}, expected one of {accepted}")
