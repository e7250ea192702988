"""How often the annotations of each grade, and of each reason for it, are right."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace

from score import Slot, share

GRADES = ("sure", "likely", "guess")
FLAGS = ["--confidence", "guess", "--json"]


def graded(slots: list[Slot], output: str) -> list[Slot]:
    """Gives each filled slot its grade, from what a rewrite with `FLAGS` printed."""
    reviews = {
        f"{file['path']}:{review['slot']}": review
        for file in json.loads(output)["files"]
        for review in file["slots"]
    }
    return [
        replace(slot, grade=review.get("grade"), reason=review.get("gradeReason"))
        if slot.given and (review := reviews.get(slot.place))
        else slot
        for slot in slots
    ]


def by_reason(slots: list[Slot]) -> Iterator[str]:
    """`share` is of all slots; `exact` and `narrow` are of the row's."""

    def row(label: str, part: list[Slot]) -> str:
        exact, narrow = sum(s.exact for s in part), sum(s.narrow for s in part)
        return (
            f"{len(part):6} {share(len(part), slots)}"
            f" {share(exact, part)} {share(narrow, part)}  {label}"
        )

    yield " slots   share   exact  narrow  grade and reason"
    for grade in GRADES:
        alike = [slot for slot in slots if slot.grade == grade]
        yield row(grade, alike)
        reasons: dict[str, list[Slot]] = {}
        for slot in alike:
            reasons.setdefault(slot.reason or "no reason given", []).append(slot)
        for reason, part in sorted(reasons.items(), key=lambda item: (-len(item[1]), item[0])):
            yield row(f"  {reason}", part)
    if ungraded := [slot for slot in slots if slot.given and not slot.grade]:
        yield row("filled, with no grade under this name", ungraded)
    yield row("bare", [slot for slot in slots if not slot.given])
