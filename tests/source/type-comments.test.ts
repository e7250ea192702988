import assert from "node:assert/strict";
import { before, it } from "node:test";
import { loadParser, parseText } from "../../rewriter/python/source/parse.ts";
import type { Annotation } from "../../rewriter/python/source/syntax.ts";
import { functionsOf } from "../../rewriter/python/source/walk.ts";

before(loadParser);

/** `-` for none, and `?` for one that cannot be read. */
function shown(text: string, annotation: Annotation | undefined): string {
  if (!annotation) return "-";
  return annotation.expr.kind === "other"
    ? "?"
    : text.slice(annotation.expr.start, annotation.expr.end);
}

const signatures: [text: string, expected: string][] = [
  [
    "def f(a, *b, **c):\n  # type: (int, *List[str], **Any) -> None\n  pass",
    "int; List[str]; Any; None",
  ],
  ["def f(a):  #type:(Dict[a.B, 'C'])->'D'  # noqa\r\n  pass", "Dict[a.B, 'C']; 'D'"],
  [
    "def f():\n  # Why.\n\n  # type: () -> Callable[[], Tuple[()]]\n  '''Doc.'''",
    "Callable[[], Tuple[()]]",
  ],
  ["class A:\n def f(self, a):\n  # type: (int) -> A\n  pass", "-; int; A"],
  ["class A:\n def f(self, a):\n  # type: (T, int) -> T\n  pass", "T; int; T"],
  [
    "def f(a,  # type: int\n b=1,  # type: Set[B]  # old\n c=2,\n *d  # type: str\n ):\n # type: (...) -> bool\n pass",
    "int; Set[B]; -; str; bool",
  ],
  ["def f(a):\n # type: (Literal['#', ') -> ']) -> int\n pass", "Literal['#', ') -> ']; int"],
  ["def f(a: str):\n # type: (int) -> int\n pass", "str; int"],
  ["def f(a):  # type: ignore[misc]\n # type: (int) -> int\n pass", "int; int"],
  ["def f(a):  # type: ignore\n pass", "-; -"],
  ["def f(a):\n '''Doc.'''\n # type: (int) -> int\n pass", "-; -"],
  ["def f(a):\n b = '# type: (int) -> int'", "-; -"],
  ["def f(a, b):\n # type: (int) -> int\n pass", "?; ?; ?"],
  ["def f(a):\n # type: the kind of thing\n pass", "?; ?"],
];
for (const [text, expected] of signatures) {
  it(JSON.stringify(text), () => {
    const def = functionsOf(parseText(text))[0]?.def;
    const annotations = [
      ...(def?.parameters ?? []).map(({ annotation }) => annotation),
      def?.returns,
    ];
    assert.equal(annotations.map((annotation) => shown(text, annotation)).join("; "), expected);
  });
}

const variables: [text: string, expected: string][] = [
  ["a = []  # type: List[int]", "List[int]"],
  ["a = [\n  1,  # type: str\n]  # type: List[int]  # noqa", "List[int]"],
  ["a, b = c  # type: int, str", "int, str"],
  ["a = 1; b = 2  # type: int", "-; int"],
  ["a = 1\n# type: int", "-"],
  ["a = 1  # type: ignore", "-"],
  ["a = 1  # type: ignored_t", "ignored_t"],
];
for (const [text, expected] of variables) {
  it(JSON.stringify(text), () => {
    const found = parseText(text).body.map((it) =>
      shown(text, it.kind === "assign" ? it.annotation : undefined),
    );
    assert.equal(found.join("; "), expected);
  });
}
