/** Runs pyannotate, MonkeyType and dmypy themselves, and reads what they write. */
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { succeeded } from "../support/cli.ts";
import { copyOf, type TempProject } from "../support/project.ts";
import { needsPython, venv } from "../support/python.ts";

const tools = (version: string) => venv(["pyannotate==1.2.0", "monkeytype==23.3.0"], version);

function collected(version: string, ...command: string[]): TempProject {
  const project = copyOf("tests/pyannotate/fixtures/depot");
  succeeded(project.run(tools(version).python, "-B", ...command));
  return project;
}

/** Annotates the package, shows that it still runs, and gives its `def` lines. */
function annotated(project: TempProject, version: string, ...flags: string[]): string[] {
  succeeded(project.annotate("-w", "--checker", "none", "--line-length", "200", ...flags, "depot"));
  succeeded(project.run(tools(version).python, "-B", "drive.py"));
  const text = project.read("depot/stock.py") + project.read("depot/parts.py");
  return text.replaceAll('"', "").match(/(?<=def ).*(?=:$)/gm) ?? [];
}

function assertHas(lines: readonly string[], expected: readonly (string | RegExp)[]): void {
  const missing = expected.filter(
    (it) => !lines.some((line) => (typeof it === "string" ? line === it : it.test(line))),
  );
  assert.deepEqual(missing, [], `Missing ${missing.join(", ")} in:\n${lines.join("\n")}`);
}

const FROM_BOTH = [
  "count(name: str, extra: int) -> int",
  "find(key: str | None) -> str | None",
  /^keep\(parts: \w+\[Part\], index: \w+\[str, float\], pair: tuple\[int, str\]\)/,
  "measure(size: Part.Size) -> float",
  "take(part: Part) -> str",
  /^numbers\(limit: int\) -> (Iterator|Generator)\[int/,
  "fetch(key: str) -> int",
  "check(amount: int) -> str",
  "label(self) -> str",
  "of(cls, width: int) -> str",
  "fits(width: int) -> bool",
  "load(self, weight: float) -> float",
  /^area\(self, scale: (int|float)\) -> float/,
];

for (const version of ["3.11", "3.13"]) {
  describe(`recorded on Python ${version}`, needsPython(version), () => {
    it("type_info.json is used when there is no store", () => {
      assertHas(annotated(collected(version, "collect.py"), version), [
        ...FROM_BOTH,
        /^gather\(first: int, \*rest: str, flag: bool, \*\*options/,
        /^inner\(local.*, step: int\) -> int/,
        "__hidden(self, code: bytes) -> bytes",
        "unused(a=1)",
      ]);
    });

    it("MonkeyType's database is merged", () => {
      const project = collected(version, "-m", "monkeytype", "run", "drive.py");
      assert.match(project.annotate("depot").stderr, /annotate merge monkeytype\.sqlite3/);
      assert.doesNotMatch(
        succeeded(project.annotate("merge", "monkeytype.sqlite3")).stderr,
        /warning/,
      );
      assertHas(annotated(project, version), [...FROM_BOTH, /^gather\(first: int, \*rest/]);
    });
  });
}

describe("beside pyannotate's own rewriter", needsPython("3.11"), () => {
  /** pyannotate cannot read the `<locals>` that its collector writes. */
  function readable(): TempProject {
    const project = collected("3.11", "collect.py");
    const entries: object[] = JSON.parse(project.read("type_info.json"));
    project.write({
      "type_info.json": JSON.stringify(
        entries.filter((it) => !JSON.stringify(it).includes("<locals>")),
      ),
    });
    return project;
  }

  it("type_info.json is merged", () => {
    const project = collected("3.11", "collect.py");
    assert.doesNotMatch(succeeded(project.annotate("merge", "type_info.json")).stderr, /warning/);
    project.write({ "type_info.json": "no longer read" });
    assertHas(annotated(project, "3.11"), FROM_BOTH);
  });

  it("--dump prints the same", () => {
    const project = readable();
    const merges = [
      ["(int) -> None", "(None) -> bool", "(float) -> int"],
      ["(None, *Union[int, str]) -> pyannotate_runtime.collect_types.NoReturnType"],
      ["(List) -> Tuple[]", "(List[int]) -> Tuple[int, int]", "(List[str]) -> Tuple[int]"],
      ["(Dict[str, Union[int, str]]) -> Tuple[int, None]", "(Dict[str, int]) -> Tuple[str, int]"],
      [
        "(a.A, unicode) -> long",
        "(a.B, str) -> function",
        "(a.C, file) -> generator",
        "(a:D.E, None) -> x-y",
      ],
      ["(unittest.mock.Mock, int) -> Set", "(unittest.mock.Mock, bytes) -> Optional[Set[int]]"],
    ].map((type_comments, line) => ({
      path: "made/up.py",
      line,
      func_name: "f",
      type_comments,
      samples: 1,
    }));
    project.write({
      "type_info.json": JSON.stringify([...JSON.parse(project.read("type_info.json")), ...merges]),
    });
    for (const filters of [[], ["depot/parts.py", "made"]]) {
      const theirs = succeeded(
        project.run(tools("3.11").bin("pyannotate"), "-d", ...filters),
      ).stdout;
      assert.match(theirs, /made\/up\.py/);
      assert.equal(succeeded(project.annotate("-d", ...filters)).stdout, theirs);
    }
  });

  it("its conversion to the signature format is applied", () => {
    const project = readable();
    const code =
      "from pyannotate_tools.annotations.main import generate_annotations_json as g; g('type_info.json', 's.json')";
    succeeded(project.run(tools("3.11").python, "-c", code));
    assertHas(annotated(project, "3.11", "--uses-signature", "--type-info", "s.json"), [
      "find(key: str | None) -> str | None",
      "keep(parts: list[Part], index: dict[str, float], pair: tuple[int, str]) -> list[Part]",
      "measure(size: Part.Size) -> float",
      "gather(first: int, *rest: str, flag: bool, **options: Any) -> str",
      "numbers(limit: int) -> Iterator[int]",
    ]);
  });

  it("-2 writes the same comments for plain functions", () => {
    const [ours, theirs] = [readable(), readable()];
    const text =
      "def count(name, extra):\n    return len(name) + extra\n\n\ndef find(key):\n    return key or None\n";
    for (const project of [ours, theirs])
      project.write({ "depot/stock.py": `from typing import Optional\n${"\n".repeat(10)}${text}` });
    succeeded(theirs.run(tools("3.11").bin("pyannotate"), "-w", "-2", "depot/stock.py"));
    succeeded(ours.annotate("-w", "-2", "--checker", "none", "depot/stock.py"));
    assert.match(theirs.read("depot/stock.py"), /# type: \(Optional\[str\]\) -> Optional\[str\]/);
    assert.equal(ours.read("depot/stock.py"), theirs.read("depot/stock.py"));
  });
});

it("applies what dmypy suggests", () => {
  const project = copyOf("tests/pyannotate/fixtures/depot");
  project.write({
    "tags.py":
      "from depot.parts import Part\n\nclass A:\n    def tag(self, size, name):\n        return [size]\n\ndef use() -> None:\n    A().tag(Part.Size(), 'a')\n",
  });
  const dmypy = venv(["mypy"]).bin("dmypy");
  try {
    succeeded(project.run(dmypy, "run", "--timeout", "60", "tags.py"));
    project.write({
      "type_info.json": succeeded(project.run(dmypy, "suggest", "--json", "tags.A.tag")).stdout,
    });
  } finally {
    project.run(dmypy, "stop");
  }
  succeeded(project.annotate("-w", "--checker", "none", "tags.py"));
  assert.match(
    project.read("tags.py"),
    /def tag\(self, size: Part\.Size, name: str\) -> list\[Part\.Size\]:/,
  );
});
