import assert from "node:assert/strict";
import { it } from "node:test";
import fc from "fast-check";
import {
  formatSignature,
  type NamedType,
  parseSignature,
} from "../../collector/importers/type-strings.ts";
import { mergeSignatures } from "../../rewriter/jobs/pyannotate/merged-comment.ts";

const SEED = { seed: 7, numRuns: 3000 };

const read: [written: string, meant?: string][] = [
  ["() -> None"],
  ["(int, *Union[int, str], **Any) -> Tuple[]"],
  ["(shop.cart:outer.<locals>.Loc, method-wrapper) -> pytz.tzfile.Etc/GMT-1"],
  ["(m.Made at run time, m.größe) -> Callable[[int, Tuple[()]], Tuple[int, ...]]"],
  [" ( a . B ,List [ int , ] , )->m : A.B ", "(a.B, List[int]) -> m:A.B"],
  ["(int | None) -> int", "(Union[int, None]) -> int"],
];
for (const [written, meant = written] of read) {
  it(`reads ${written}`, () => {
    const signature = parseSignature(written);
    assert.equal(signature && formatSignature(signature), meant);
  });
}

it("refuses malformed comments", () => {
  const deep = `(${"List[".repeat(100_000)}int${"]".repeat(100_000)}) -> int`;
  for (const text of [
    "",
    "int",
    "(int)",
    "(int) ->",
    "(,) -> a",
    "(List[int) -> a",
    "(a) -> b]",
    "(***a) -> b",
    "() -> *a",
    "(a |) -> b",
    deep,
  ])
    assert.equal(parseSignature(text), undefined, text.slice(0, 40));
});

const name = fc.oneof(
  fc.constantFrom(
    "None",
    "Union",
    "Optional",
    "Tuple",
    "Dict",
    "List",
    "Any",
    "int",
    "...",
    "constructor",
  ),
  fc.stringMatching(/^[a-zé_<][\w<>/]{0,5}([.:-][a-z]\w{0,4}){0,2}$/),
);
const { type } = fc.letrec<{ type: NamedType }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 4 },
    name.map((it) => ({ name: it })),
    fc
      .tuple(name, fc.array(tie("type"), { maxLength: 3 }))
      .map(([it, args]) => ({ name: it, args })),
  ),
}));
const argument = fc
  .tuple(fc.constantFrom("", "*", "**"), type)
  .map(([star, it]) => ({ star, type: it }));
const signature = fc
  .tuple(fc.array(argument, { maxLength: 4 }), type)
  .map(([list, result]) => ({ arguments: list, result }));

it("reads back whatever it writes", () => {
  fc.assert(
    fc.property(signature, (made) => assert.deepEqual(parseSignature(formatSignature(made)), made)),
    SEED,
  );
});

it("either refuses damaged text, or reads it in a way that is stable and can be merged", () => {
  const piece = fc.oneof(
    fc.constantFrom(..."()[],|*-> .:\n", "->", "()"),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  let accepted = 0;
  fc.assert(
    fc.property(signature, fc.nat(), fc.nat(3), piece, (made, place, removed, added) => {
      const text = formatSignature(made);
      const at = place % text.length;
      const found = parseSignature(text.slice(0, at) + added + text.slice(at + removed));
      if (!found) return;
      accepted++;
      assert.deepEqual(parseSignature(formatSignature(found)), found);
      assert.ok(parseSignature(formatSignature(mergeSignatures([found, made]))));
    }),
    SEED,
  );
  assert.ok(accepted > 300 && accepted < 2700, `${accepted} were accepted`);
});
