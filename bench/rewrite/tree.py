"""Write a project of any size, and a driver that calls every function in it.

Each module imports the one before it in its package, and each package the one before it, so the
whole tree hangs together. It has one function for every 14 lines, about as CPython's library has.
"""

from __future__ import annotations

from pathlib import Path

MODULES_PER_PACKAGE = 20
SECTIONS_PER_MODULE = 4

HEADER = '''"""Orders of kind {index}."""

import os.path
from decimal import Decimal

from {previous} import Line0 as Earlier

LIMIT = {index} + 10
'''

SECTION = '''

class Line{n}:
    """One article of an order, with its price and its labels.

    A line is never changed once it is part of an order that was sent: whoever needs
    another quantity makes a new line.
    """

    def __init__(self, name, price, tags=None):
        self.name = name
        self.price = Decimal(price)
        self.tags = list(tags or [])
        self.count = 1

    def total(self, discount=0):
        """The price of all of its items, less a discount in per cent.

        Orders over the limit are priced by a person, so they are refused here.
        """
        if self.count > LIMIT:
            raise ValueError("too many of %s" % self.name)
        # Round once, at the end.
        amount = self.price * self.count * (100 - discount) / 100
        return amount.quantize(Decimal("0.01"))


def group{n}(lines, minimum=1):
    """Lines by label. A line with two labels is in two groups.

    Groups with fewer lines than the minimum are left out.
    """
    groups = {{}}
    for line in lines:
        for tag in line.tags:
            if tag not in groups:
                groups[tag] = []
            groups[tag].append(line)
    return {{tag: found for tag, found in groups.items() if len(found) >= minimum}}


def receipt{n}(line, earlier, folder=None):
    """Where the receipt goes and what it says, or nothing if there is no folder."""
    if folder is None:
        return None
    text = "{{}}: {{}}".format(line.name, line.total(5))
    # The earlier order is named only if it was for something else.
    if earlier.name != line.name:
        text += " after " + earlier.name
    path = os.path.join(folder, line.name + ".txt")
    return path, text


def names{n}(lines):
    """Each name once, in the order in which they come.

    Letter case makes no difference, and the first spelling is the one given.
    """
    seen = set()
    for line in lines:
        key = line.name.lower()
        if key in seen:
            continue
        seen.add(key)
        yield line.name
'''

DRIVER = f"""import importlib
import pathlib

for path in sorted(pathlib.Path("big").glob("*/m*.py")):
    module = importlib.import_module(".".join(path.with_suffix("").parts))
    for n in range({SECTIONS_PER_MODULE}):
        line = getattr(module, f"Line{{n}}")("tea", "1.50", ["hot"])
        earlier = module.Earlier("jam", "2")
        getattr(module, f"group{{n}}")([line])
        getattr(module, f"receipt{{n}}")(line, earlier)
        getattr(module, f"receipt{{n}}")(line, earlier, "out")
        list(getattr(module, f"names{{n}}")([line]))
"""


def write_tree(root: Path, lines: int) -> int:
    """Write the package `big` and `drive.py`; return how many lines the package has."""
    sections = "".join(SECTION.format(n=n) for n in range(SECTIONS_PER_MODULE))
    (root / "big").mkdir(parents=True)
    first_class = SECTION.format(n=0).partition("\n    def total")[0]
    (root / "big" / "__init__.py").write_text(f"from decimal import Decimal\n{first_class}")
    (root / "pyproject.toml").write_text('[project]\nrequires-python = ">=3.10"\n')
    (root / "drive.py").write_text(DRIVER)
    written = index = 0
    while written < lines:
        package, number = divmod(index, MODULES_PER_PACKAGE)
        folder = root / "big" / f"p{package:03}"
        if number:
            previous = f"big.p{package:03}.m{number - 1:02}"
        else:
            previous = f"big.p{package - 1:03}.m00" if package else "big"
            folder.mkdir()
            (folder / "__init__.py").touch()
        text = HEADER.format(index=index, previous=previous) + sections
        (folder / f"m{number:02}.py").write_text(text)
        written += text.count("\n")
        index += 1
    return written
