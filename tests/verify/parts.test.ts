import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { showType } from "../../rewriter/types/show.ts";
import { culpritsAmong } from "../../rewriter/verify/bisection.ts";
import { readType } from "../../rewriter/verify/diagnostics/type-text.ts";

test("bisection finds a set that ends the error, and from which nothing can be spared", () => {
  const units = Array.from({ length: 40 }, (_, index) => index);
  // The error ends when all of any one group are withheld.
  const groups = fc.array(fc.subarray(units, { minLength: 1, maxLength: 3 }), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(groups, (cures) => {
    const ends = (withheld: readonly number[]) =>
      cures.some((cure) => cure.every((unit) => withheld.includes(unit)));
    const search = culpritsAmong(units);
    let [step, steps] = [search.next(true), 0];
    for (; !step.done; steps++) step = search.next(ends(step.value));
    const found = step.value;
    assert.ok(ends(found));
    for (const unit of found) assert.ok(!ends(found.filter((other) => other !== unit)));
    assert.ok(steps <= found.length * 7);
  });
  fc.assert(property, { seed: 6 });
});

const PRINTED = {
  "Optional[List[builtins.int]]": "list[int] | None",
  "Literal['a | b', 3, b'x', True]": "str | int | bytes | bool",
  "Literal[Color.RED]": "Color",
  "dict[str, Unknown]": "dict[str, Any]",
  "list[Never]": "list[Any]",
  "tuple[()] | tuple[int, ...] | tuple[int, str]": "tuple[()] | tuple[int, ...] | tuple[int, str]",
  "type[Color]": "type[Color]",
  "Self@Color | str*": "Color | str",
  "(x: int, y: str = ...) -> (int | None)": "Callable[..., int | None]",
  "((int) -> str) | None": "Callable[..., str] | None",
  "Callable[[int, str], None]": "Callable[..., None]",
  '<subclass of "A" and "B">': "Any",
};

for (const [printed, expected] of Object.entries(PRINTED)) {
  test(`reads the printed type ${printed}`, () => {
    const find = (name: string) => (name === "Color" ? "app:Color" : `builtins:${name}`);
    assert.equal(showType(readType(printed, find)), expected);
  });
}
