import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, it } from "node:test";
import fc from "fast-check";
import { Failure } from "../../messages/message.ts";
import { packageRoot } from "../../project/installation.ts";
import { decodeSource } from "../../rewriter/python/source/encoding.ts";
import { parseOutline } from "../../rewriter/python/source/outline.ts";
import { loadParser, parseExpression, parseText } from "../../rewriter/python/source/parse.ts";
import { functionsOf } from "../../rewriter/python/source/walk.ts";
import { run, succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { findPython, needsPython, python } from "../support/python.ts";
import { differences, spansOf } from "./spans.ts";

before(loadParser);

const here = join(packageRoot, "tests", "source");

/** The snippets of a fixture, each under a `#--- title` line. */
function snippets(name: string): { title: string; text: string }[] {
  const parts = readFileSync(join(here, "fixtures", name), "utf8")
    .split(/^#--- /m)
    .slice(1);
  return parts.map((part) => ({
    title: part.slice(0, part.indexOf("\n")),
    text: part.slice(part.indexOf("\n") + 1),
  }));
}

function asFiles(texts: readonly string[]): string[] {
  const project = tempProject(
    Object.fromEntries(texts.map((text, index) => [`m${index}.py`, text])),
  );
  return texts.map((_, index) => project.file(`m${index}.py`));
}

function references(files: readonly string[]): { spans?: string[]; error?: string }[] {
  const command = [python("3.13"), join(here, "reference_tree.py")];
  const { stdout } = succeeded(run(command, { input: files.join("\n") }));
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

function assertSameTrees(files: readonly string[]): void {
  references(files).forEach(({ spans, error }, index) => {
    const text = decodeSource(readFileSync(files[index] ?? ""));
    const label = text.slice(0, 300);
    assert.ok(spans, `Python refuses ${label}: ${error}`);
    const parsed = parseText(text, label);
    assert.deepEqual(differences(text, spansOf(parsed), spans), [], label);
    assert.equal(parsed.isPython2, false, label);
    assert.ok(
      JSON.stringify(parseOutline(text)) === JSON.stringify(parsed),
      `The outline differs: ${label}`,
    );
  });
}

function refusal(text: string) {
  try {
    parseText(text);
  } catch (error) {
    if (error instanceof Failure) return error.reason;
    throw error;
  }
  return undefined;
}

describe("the tree is Python's own", needsPython("3.13"), () => {
  const texts = snippets("python3.txt").map(({ text }) => text);

  it("for what tree-sitter gets wrong", () => assertSameTrees(asFiles(texts)));

  it("with CRLF, CR or mixed line ends, and without a last one", () => {
    let turn = 0;
    const ends = [() => "\r\n", () => "\r", () => (turn++ % 2 ? "\r\n" : "\n")];
    const variants = texts.flatMap((text) => [
      ...ends.map((end) => text.replace(/\n/g, end)),
      text.trimEnd(),
    ]);
    assertSameTrees(asFiles(variants));
  });

  it("for CPython's tests of its own grammar", () => {
    const code = "import sysconfig; print(sysconfig.get_path('stdlib'))";
    const library = succeeded(run([python("3.13"), "-c", code])).stdout.trim();
    const names = readdirSync(library, { recursive: true, encoding: "utf8" }).filter((name) =>
      /^(dataclasses|test.test_(grammar|fstring|patma|type_params|named_expressions))\.py$/.test(
        name,
      ),
    );
    assert.ok(names.length);
    assertSameTrees(names.map((name) => join(library, name)));
  });

  it("for random expressions", () => {
    const binary = [
      "+",
      "-",
      "*",
      "**",
      "//",
      "@",
      "|",
      "&",
      "^",
      "<<",
      "<",
      "is not",
      "not in",
      "and",
      "or",
    ];
    const { expr } = fc.letrec<{ expr: string }>((tie) => ({
      expr: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(
          "a",
          "type",
          "match",
          "print",
          "exec",
          "1",
          "'s'",
          "True",
          "None",
          "f'{a!r:>{b}}'",
        ),
        fc
          .tuple(tie("expr"), fc.constantFrom(...binary), tie("expr"))
          .map((parts) => parts.join(" ")),
        fc
          .tuple(
            fc.constantFrom(
              "(A)",
              "-A",
              "not A",
              "await A",
              "(A).b",
              "A[B]",
              "A[B:, *a]",
              "a(*A, k=B)",
              "[*A, B]",
              "{A: B, **a}",
              "A if B else a",
              "lambda k=A: B",
              "(k := A)",
              "[A for k in a if B]",
              "(A,\nB)",
            ),
            tie("expr"),
            tie("expr"),
          )
          .map(([form, a, b]) => form.replace(/[AB]/g, (hole) => (hole === "A" ? a : b))),
      ),
    }));
    const frames = [
      "A",
      "x = A",
      "x: A = 1",
      "return *A, 1",
      "with A as x: pass",
      "def g(p: A = 1) -> A: pass",
      "for x in A: pass",
    ];
    const statement = fc
      .tuple(fc.constantFrom(...frames), expr)
      .map(([frame, text]) => `async def f():\n ${frame.replaceAll("A", () => text)}\n`);
    const files = asFiles(
      fc.sample(statement, { seed: Number(process.env.SEED ?? 7), numRuns: 1500 }),
    );
    const known = references(files);
    const valid = files.filter((_, index) => known[index]?.spans);
    assert.ok(valid.length > 700);
    assertSameTrees(valid);
  });

  it("and the comparison can fail", () => {
    const [reference] = references(asFiles(["a & b ^ c\n"]));
    assert.notDeepEqual(
      differences("", spansOf(parseText("a | b ^ c\n")), reference?.spans ?? []),
      [],
    );
  });
});

describe("Python 2", () => {
  const cases = snippets("python2.txt");
  for (const { title, text } of cases) {
    it(title, () => {
      const parsed = parseText(`${text}def after(a): pass\n`);
      assert.equal(parsed.isPython2, !title.startsWith("both:"));
      assert.equal(functionsOf(parsed).at(-1)?.def.qualname, "after");
    });
  }

  it("accepts those snippets itself", needsPython("2.7"), () => {
    const code = "import sys\nfor name in sys.argv[1:]: compile(open(name).read(), name, 'exec')";
    succeeded(
      run([findPython("2.7") ?? "", "-c", code, ...asFiles(cases.map(({ text }) => text))]),
    );
  });
});

describe("Python 3.14 and later", () => {
  const kinds = (text: string) => spansOf(parseText(text)).map((entry) => entry.split(" ")[0]);

  it("template strings", () =>
    assert.deepEqual(kinds("t'{a!r:{b}}' rt'\\d'"), ["expression", "other", "name", "name"]));

  it("exception classes without parentheses", () => {
    const { body, isPython2 } = parseText("try: pass\nexcept KeyError, os.error: pass\n");
    assert.equal(body[0]?.kind === "try" && body[0].handlers[0]?.type?.kind, "tuple");
    assert.equal(isPython2, false);
  });

  const handlers: [text: string, classes: number | undefined][] = [
    ["except A,: a[1,:]", 1],
    ["except* A, b , : pass", 2],
    ["except A, timeout: pass\nfrom socket import (error,\n timeout)", 2],
    ["except A, error: pass\nclass error(Exception): pass", 2],
    ["except A, errors: pass\nerrors = (B, C)", 2],
    ["except A, error: print(error)\nfrom socket import error", undefined],
    ["except A, error: pass", undefined],
  ];
  for (const [text, classes] of handlers) {
    it(`${JSON.stringify(text)} ${classes ? "names classes" : "is Python 2"}`, () => {
      const { body, isPython2 } = parseText(`try: pass\n${text}\n`);
      const type = body[0]?.kind === "try" ? body[0].handlers[0]?.type : undefined;
      assert.deepEqual(
        [type?.kind === "tuple" ? type.items.length : undefined, isPython2],
        [classes, !classes],
      );
    });
  }

  for (const text of [
    "{**d for d in a}",
    "{ **f(b, c) for b in a if b}",
    "[*d for d in a]",
    "{*(d) for d in a}",
    "(*d.e for d in a)",
    "f(*[d] for d in a)",
  ]) {
    it(`unpacking in ${text}`, () => {
      const found = kinds(text);
      assert.ok(found.includes("comprehension"));
      assert.ok(found.includes(text.includes("**") ? "other" : "starred"));
    });
  }

  it("a display that only starts with ** stays a display", () =>
    assert.equal(parseExpression("{**a, 1: [b for b in c]}")?.kind, "dict"));

  it("a plus before a number in a pattern", () => {
    const [match] = parseText("match a:\n case +1 | [+ .5, +1+2j] | {+1: b} if +1: pass\n").body;
    const { captures, guard } = (match?.kind === "match" && match.cases[0]) || {};
    assert.deepEqual([captures, guard?.kind === "unary" && guard.operator], [["b"], "+"]);
  });

  it("lazy imports", () =>
    assert.deepEqual(kinds("if a:\n lazy import b\n lazy from c import d\nlazy = 1"), [
      "if",
      "name",
      "import",
      "import-from",
      "assign",
      "name",
      "constant",
    ]));
});

describe("what Python refuses", () => {
  const cases = snippets("refused.txt");
  for (const { title, text } of cases) {
    it(title, () => {
      const found = refusal(text);
      assert.equal(`${found?.line}: ${found?.text}`, title);
    });
  }

  it("is refused by Python too", needsPython("3.13"), () => {
    const accepted = references(asFiles(cases.map(({ text }) => text))).flatMap(
      ({ spans }, index) => (spans ? cases[index]?.title : []),
    );
    assert.deepEqual(accepted, []);
  });

  it("a null byte", () => assert.equal(refusal("a = 1\n\0")?.text, "the file has a null byte"));

  it("never ends in a fault of ours, however a file is damaged", () => {
    const texts = [...snippets("python3.txt"), ...snippets("python2.txt")].map(({ text }) => text);
    const piece = fc.constantFrom(
      ..."()[]{}:,.*=\\'\"#`@ \t\n\f",
      "",
      "as",
      "def ",
      "lambda",
      "f'{",
      "# type: (",
    );
    fc.assert(
      fc.property(
        fc.constantFrom(...texts),
        fc.nat(),
        fc.nat(4),
        piece,
        (text, place, removed, added) => {
          const at = place % text.length;
          const found = refusal(text.slice(0, at) + added + text.slice(at + removed));
          return !found || (found.name === "syntax-error" && (found.line ?? 0) >= 1);
        },
      ),
      { seed: 7, numRuns: 1500 },
    );
  });
});

describe("limits", () => {
  const nested = (depth: number) =>
    Array.from({ length: depth }, (_, level) => `${" ".repeat(level)}if a:\n`).join("");
  const cases: [string, (size: number) => string, number, number][] = [
    ["brackets", (size) => `a = ${"(".repeat(size)}1${")".repeat(size)}`, 200, 100_000],
    ["blocks", (size) => `${nested(size)}${" ".repeat(size)}pass`, 99, 100],
    ["operators", (size) => `a = 1${" + 1".repeat(size)}`, 900, 20_000],
    ["branches", (size) => `if a: pass\n${"elif a: pass\n".repeat(size)}`, 900, 5_000],
  ];
  for (const [title, make, fine, tooMany] of cases) {
    it(title, () => {
      assert.equal(refusal(make(fine)), undefined);
      assert.equal(refusal(make(tooMany))?.name, "file-too-deep");
    });
  }
});

describe("functions", () => {
  const text =
    "class A:\n @d\n async def f(self, /, é='😀', *r: int, k, **o) -> B:\n  def g(): yield\n  h = lambda: (yield)\n";

  it("have their parts", () => {
    const [outer, inner] = functionsOf(parseText(text)).map(({ def }) => def);
    assert.deepEqual(
      outer?.parameters.map(({ name, kind, start, end }) => [name, kind, text.slice(start, end)]),
      [
        ["self", "positional-only", "self"],
        ["é", "plain", "é='😀'"],
        ["r", "star", "*r: int"],
        ["k", "keyword-only", "k"],
        ["o", "double-star", "**o"],
      ],
    );
    assert.deepEqual(
      Object.values(outer?.header ?? {}).map((offset) => text[offset]),
      ["a", "(", "(", ")", ":"],
    );
    assert.deepEqual(
      [outer?.isGenerator, inner?.isGenerator, inner?.qualname, text[outer?.start ?? 0]],
      [false, true, "A.f.g", "@"],
    );
  });
});

describe("patterns", () => {
  const cases: [pattern: string, captures: string[], classes: number, irrefutable: boolean][] = [
    ["_", [], 0, true],
    ["x", ["x"], 0, true],
    ["x if x", ["x"], 0, false],
    ["True", [], 0, false],
    ["a.B", [], 0, false],
    ["x,", ["x"], 0, false],
    ["(a.B(p, k=q) | C(p, q)) as r", ["p", "q", "r"], 2, false],
    ["[a, *type] | {'k': a, **type}", ["a", "type"], 0, false],
  ];
  for (const [pattern, ...expected] of cases) {
    it(pattern, () => {
      const [statement] = parseText(`match v:\n case ${pattern}: pass\n`).body;
      const found = statement?.kind === "match" ? statement.cases[0] : undefined;
      assert.deepEqual([found?.captures, found?.classes.length, found?.irrefutable], expected);
    });
  }
});

it("parseExpression takes exactly one expression", () => {
  assert.equal(parseExpression(" list[int] ")?.kind, "subscript");
  for (const text of ["", "a b", "a; b", "a = 1", "(", "pass"])
    assert.equal(parseExpression(text), undefined, text);
});

it("takes async as a name, and escapes that Python 3 refuses, for Python 2", () => {
  const cases = {
    "async = False\n": true,
    'x = "\\uXXXX"\n': true,
    'x = "C:\\Users"\n': true,
    'x = "\\u00e9 \\\\uXXXX \\N{DASH}"\n': false,
    'x = r"\\uXXXX", b"\\uXXXX"\n': false,
    "async def f():\n    await g()\n": false,
  };
  for (const [text, isPython2] of Object.entries(cases))
    assert.equal(parseText(text).isPython2, isPython2, text);
});
