/** pyannotate's flags, and files that are damaged or out of date. */
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import Database from "better-sqlite3";
import { annotate, succeeded } from "../support/cli.ts";
import { dedent, type Files, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

const SOURCE = dedent`
  def twice(a):
      return a + a


  def size(items):
      return len(items)
`;

function entry(func_name: string, line: number, types: string | string[], path = "m.py") {
  if (typeof types === "string")
    return { path, line, func_name, type_comments: [types], samples: 1 };
  return {
    path,
    line,
    func_name,
    signature: { arg_types: types.slice(0, -1), return_type: types.at(-1) },
  };
}

const TWICE = entry("twice", 1, "(int) -> int");
const BOTH = [TWICE, entry("size", 5, "(List[str]) -> int")];

function project(entries: unknown = BOTH, files: Files = {}) {
  const made = tempProject({
    "pyproject.toml": "",
    "m.py": SOURCE,
    "type_info.json": JSON.stringify(entries),
    ...files,
  });
  const run = (args: string, env = {}, folder = ".") => {
    const done = annotate(["--checker", "none", ...args.split(" ")], {
      cwd: made.file(folder),
      env,
    });
    return {
      ...done,
      added: done.stdout.match(/(?<=^\+)(?!\+\+).+/gm)?.map((line) => line.trim()) ?? [],
    };
  };
  return { ...made, run };
}

describe("flags", () => {
  it("the last of -2, -3 and --python-version wins", () => {
    const { run } = project([TWICE]);
    for (const flags of ["-3 -2", "--py3 --python-version 2 -p"])
      assert.deepEqual(run(`${flags} m.py`).added, ["# type: (int) -> int"]);
    assert.deepEqual(run("--python-version 2 --py3 -j 2 m.py").added, [
      "def twice(a: int) -> int:",
    ]);
  });

  it("-2 keeps unicode apart from str", () => {
    const { run } = project([
      entry("twice", 1, "(unicode) -> unicode"),
      entry("size", 5, "(str) -> long"),
    ]);
    assert.deepEqual(run("-2 m.py").added.slice(-2), [
      "# type: (Text) -> Text",
      "# type: (str) -> int",
    ]);
  });

  it("-s keeps only simple functions", () => {
    const { added, stderr } = project().run("-s -v m.py");
    assert.deepEqual(added, ["def twice(a: int) -> int:"]);
    assert.match(stderr, /size has a type that is not simple/);
  });

  it("MAXFIXES stops after that many functions", () =>
    assert.deepEqual(project().run("m.py", { MAXFIXES: "1" }).added, [
      "def twice(a: int) -> int:",
    ]));

  it("--max-line-drift skips an entry at that distance or more", () => {
    const { run } = project([TWICE], { "m.py": "\n".repeat(5) + SOURCE });
    const { added, stderr, status } = run("m.py");
    assert.deepEqual([added, status], [[], 0]);
    assert.match(stderr, /m\.py:6: warning: twice was recorded at line 1.*entry-drifted/);
    assert.equal(run("--max-line-drift 6 m.py").added.length, 1);
  });

  it("-a needs no recordings, and leaves annotated functions alone", () => {
    const text = dedent`
      from typing import Any
      class A:
          def __init__(self, a, b=1, c=1.5, d="", e=b"", f=True, g=None, h=-1, *i, **j): pass
          @staticmethod
          def give(self): return 1
          def make(self): yield
      def typed(a: int, b): pass
    `;
    assert.deepEqual(project("not read", { "m.py": text }).run("-a --line-length 200 m.py").added, [
      'def __init__(self, a: Any, b: int = 1, c: float = 1.5, d: str = "", e: bytes = b"", f: bool = True, g: Any = None, h: Any = -1, *i: Any, **j: Any) -> None: pass',
      "def give(self: Any) -> Any: return 1",
      "def make(self) -> Any: yield",
    ]);
  });

  it("the store comes before type_info.json, unless that is named", () => {
    const { run, annotate: raw } = project([TWICE], { "drive.py": "import m\nm.twice('a')\n" });
    succeeded(raw("run", "--", python(), "-B", "drive.py"));
    assert.deepEqual(run("m.py:twice").added, ["def twice(a: str) -> str:"]);
    assert.deepEqual(run("--type-info type_info.json m.py").added, ["def twice(a: int) -> int:"]);
  });
});

describe("entries", () => {
  it("are found from any folder, by any spelling of their path", () => {
    const paths = ["pkg/a.py", "src\\pkg\\b.py", "/build/42/src/pkg/c.py", "./src/pkg/d.py"];
    const files = Object.fromEntries(
      ["a", "b", "c", "d", "__init__"].map((name) => [`src/pkg/${name}.py`, SOURCE]),
    );
    const { run } = project(
      paths.map((path) => ({ ...TWICE, path })),
      files,
    );
    assert.equal(run(".", {}, "src/pkg").added.length, 4);
  });

  it("go to the nearest of several namesakes", () => {
    const { run } = project([entry("twice", 8, "(str) -> str")], { "m.py": SOURCE + SOURCE });
    assert.match(
      run("m.py").stdout,
      /return len\(items\)\n-def twice\(a\):\n\+def twice\(a: str\)/,
    );
  });

  it("may name a package that is not installed, or a class of __main__", () => {
    const { run } = project([entry("f", 2, "(far.away.Thing, __main__.Own) -> None")], {
      "m.py": "class Own: pass\ndef f(a, b): pass\n",
    });
    const text = run("m.py").added.join("\n");
    assert.match(text, /from far\.away import Thing/);
    assert.match(text, /def f\(a: "?Thing"?, b: Own\) -> None/);
  });

  it("with signatures are written as they stand, and never as code", () => {
    const entries = [
      entry("twice", 1, ["Callable[[builtins.int], decimal.Decimal]", "Literal['a.b']"]),
      entry("size", 5, ["int)\nimport os\n(int", "Nowhere"]),
    ];
    const { added, stderr } = project(entries).run("-v m.py");
    assert.match(
      added.at(-1) ?? "",
      /^def twice\(a: "?Callable\[\[int\], "?Decimal"?\]"?\) -> Literal\[.a\.b.\]:$/,
    );
    assert.equal(stderr.match(/stated-type-unknown/g)?.length, 2);
  });

  it("from dmypy have no stars, and no class for a static method", () => {
    const { run } = project([entry("f", 3, ["int", "str", "bytes", "None"])], {
      "m.py": "class A:\n @staticmethod\n def f(a, *b, **c): pass\n",
    });
    assert.deepEqual(run("m.py").added, ["def f(a: int, *b: str, **c: bytes) -> None: pass"]);
  });

  it("that are malformed or out of date are reported, and the rest applied", () => {
    const entries = [
      TWICE,
      { path: "m.py" },
      entry("size", 5, "(int, int) -> int"),
      entry("gone", 9, "() -> int"),
      entry("twice", 1, "(List[) -> int"),
    ];
    const { added, stderr } = project(entries).run("m.py");
    assert.deepEqual(added, ["def twice(a: int) -> int:"]);
    for (const said of [
      /Entry 2 of type_info.json has no valid line/,
      /size has other parameters/,
      /no function gone/,
      /twice in type_info.json is malformed/,
    ])
      assert.match(stderr, said);
  });

  it("for other files only are reported", () =>
    assert.match(
      project([{ ...TWICE, path: "other.py" }]).run("m.py").stderr,
      /no entry for these files; its first is for other\.py/,
    ));
});

describe("files", () => {
  const json = JSON.stringify([TWICE]);

  it("may have a byte-order mark, be UTF-16, or hold one list a line", () => {
    for (const content of [
      `\ufeff${json}`,
      Buffer.from(`\ufeff${json}\r\n`, "utf16le"),
      `[]\n${json}\n`,
    ])
      assert.equal(project([], { "type_info.json": content }).run("m.py").added.length, 1);
  });

  it("that are of no use are errors", () => {
    const files = { "cut.json": json.slice(0, 30), "object.json": "{}", "numbers.json": "[1]" };
    const { run } = project([], files);
    for (const name of [...Object.keys(files), "absent.json"]) {
      const { status, stderr } = run(`--type-info ${name} m.py`);
      assert.equal(status, 2);
      assert.match(stderr, new RegExp(`${name} .*type-info-unreadable`));
    }
  });

  it("of MonkeyType may hold TypedDicts, malformed rows and functions that have changed", () => {
    const { run, file, annotate: raw } = project();
    const int = { module: "builtins", qualname: "int" };
    const fields = (elem_types: object) => ({
      module: "monkeytype.typing",
      qualname: "X",
      is_typed_dict: true,
      elem_types,
    });
    const record = fields({ required_fields: fields({ a: int }), optional_fields: fields({}) });
    const database = new Database(file("traces"));
    database.exec(
      "create table monkeytype_call_traces (created_at, module, qualname, arg_types, return_type, yield_type)",
    );
    const insert = database.prepare(
      "insert into monkeytype_call_traces values ('', ?, ?, ?, ?, null)",
    );
    insert.run("m", "size", JSON.stringify({ items: record }), JSON.stringify(int));
    insert.run("m", "size", "{", "null");
    insert.run("m", "twice", JSON.stringify({ renamed: int }), null);
    insert.run("elsewhere", "f", "{}", null);
    database.close();
    const { stderr } = raw("merge", "traces");
    for (const said of [
      /row for m\.size .* is malformed/,
      /twice has other parameters/,
      /does not: elsewhere/,
    ])
      assert.match(stderr, said);
    assert.match(
      run("m.py:size").added.at(-1) ?? "",
      /^def size\(items: "?\w+\[str, int\]"?\) -> int:$/,
    );
  });
});
