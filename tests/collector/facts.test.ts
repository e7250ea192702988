/** What is recorded besides calls: classes, variables, witnesses, and which files count. */
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import type { Variables } from "../../collector/observations.ts";
import type { ProjectSettings } from "../../project/project.ts";
import { dedent, type Files, tempProject } from "../support/project.ts";
import { needsPython, python, versionNumber } from "../support/python.ts";
import { record } from "./record.ts";
import { seenIn, union } from "./seen.ts";

const spelled = (variables: Variables = {}) =>
  Object.fromEntries(Object.entries(variables).map(([name, values]) => [name, union(values)]));

function ran(files: Files, settings: ProjectSettings = {}, version?: string) {
  const project = tempProject({ "pyproject.toml": "", ...files });
  const finished = record(project, [python(version), "main.py"], settings);
  assert.deepEqual([finished.status, finished.stderr], [0, ""]);
  return finished;
}

const SHOP = {
  "shop/__init__.py": "from shop.models import Basket\n",
  "shop/models.py": dedent`
    from dataclasses import dataclass, field
    REGISTRY = {}

    class Base:
        def __len__(self): return 0

    class Basket(Base):
        limit = 3
        def __init__(self):
            self.items = []
        def add(self, item):
            names = [str(item)]
            self.items.append(item)
            REGISTRY["last"] = 1.0
            return self
        def __iter__(self): return iter(self.items)

    @dataclass
    class Line:
        sku: object
        tags: list = field(default_factory=list)

    @dataclass
    class Sale(Line):
        off: object = None
  `,
  "tests/test_shop.py": dedent`
    import io, shop
    class Fake: pass
    def test_add():
        class Local: pass
        basket = shop.Basket()
        for item in (Fake(), Local(), io.StringIO()):
            basket.add(item)
  `,
  "main.py": dedent`
    from tests.test_shop import test_add
    from shop.models import Sale
    class Mine: pass
    test_add()
    Sale(Mine(), off=0.5)
  `,
};

for (const version of ["3.9", "3.11", "3.13", "3.14t", "3.15"]) {
  test(`classes, variables and witnesses on ${version}`, needsPython(version), () => {
    const { observations } = ran(SHOP, {}, version);
    const { attributes, ...basket } = observations.class("shop.models:Basket") ?? {};
    assert.deepEqual(basket, {
      id: "shop.models:Basket",
      origin: "project",
      path: "shop/models.py",
      ancestors: ["shop.models:Base"],
      protocols: ["Hashable", "Iterable", "Sized"],
      exportedAs: ["shop:Basket"],
      importable: true,
    });
    assert.match(spelled(attributes).items ?? "", /list\[Fake \| StringIO \| \S+Local\]/);
    assert.equal(observations.class("tests.test_shop:Fake")?.origin, "test");
    assert.equal(observations.class("tests.test_shop:test_add.<locals>.Local")?.importable, false);
    assert.deepEqual(observations.class("_io:StringIO")?.exportedAs, ["io:StringIO"]);
    assert.equal(observations.class("main:Mine")?.path, "main.py");

    const fieldsOf = (name: string) =>
      spelled(observations.class(`shop.models:${name}`)?.attributes);
    assert.deepEqual(fieldsOf("Line"), { sku: "Mine", tags: "list[]" });
    assert.deepEqual(fieldsOf("Sale"), { off: "float" });
    const variables = spelled(observations.variablesIn("shop/models.py"));
    assert.equal(variables.REGISTRY, "dict[, ] | dict[str, float]");
    assert.equal(variables["Basket.limit"], "int");

    const add = observations.functionsIn("shop/models.py").find(({ code }) => code.name === "add");
    assert.deepEqual(spelled(add?.locals), { names: "list[str]" });
    assert.deepEqual(add?.calls[0]?.outcome, {
      kind: "returned",
      value: { kind: "object", class: "shop.models:Basket" },
      line: 15,
      sameAs: "self",
    });
    assert.deepEqual(add?.calls[0]?.witness, {
      test: "tests/test_shop.py::test_add",
      caller: { path: "tests/test_shop.py", line: 7 },
    });
    assert.deepEqual(observations.interpreters()[0]?.version.join("."), versionNumber(version));
    assert.ok(observations.interpreters()[0]?.searchPath.includes("."));
  });
}

test("Python 2's own kinds of values", needsPython("2.7"), () => {
  const main = dedent`
    class Old:
        class Inner: pass
        def __init__(self): self.size = 1L
    def f(x): print "ran"
    f([Old(), Old, Old.Inner(), u"é", "b", KeyError()])
  `;
  const { observations } = ran({ "main.py": `# coding: utf-8\n${main}` }, {}, "2.7");
  const members = "KeyError | Old | Old.Inner | str | type[Old] | unicode";
  assert.equal(seenIn(observations, "main.py").f, `(x: list[${members}]) -> None`);
  assert.deepEqual(spelled(observations.class("main:Old")?.attributes), { size: "long" });
});

test("strings and dict keys are recorded only on request", () => {
  const files = { "main.py": "def f(x): pass\nf('secret')\nf({'name': 1})\n" };
  const seenWith = (settings: ProjectSettings) =>
    seenIn(ran(files, settings).observations, "main.py").f;
  assert.equal(seenWith({}), "(x: dict[str, int] | str) -> None");
  assert.equal(seenWith({ literals: true, typedDicts: true }), '(x: "secret" | {name}) -> None');
});

for (const version of ["3.8", "3.11", "3.13", "3.14t", "3.15"]) {
  test(`--every-call finds the one odd call on ${version}`, needsPython(version), () => {
    const main = "def f(x): pass\nfor n in range(9000): f(None if n == 7654 else n)\n";
    const { observations } = ran({ "main.py": main }, { everyCall: true }, version);
    assert.equal(seenIn(observations, "main.py").f, "(x: None | int) -> None");
  });
}

describe("which files are recorded", () => {
  const SITE = "env/lib/site-packages";
  const CALLED = "def f(): pass\nf()\n";
  const files = {
    "env/pyvenv.cfg": "",
    [`${SITE}/dep/__init__.py`]: dedent`
      import abc
      class Key(abc.ABC): pass
      key = Key.register(type("Key", (), {"__module__": "dep._native"}))()
    `,
    [`${SITE}/app/__init__.py`]: CALLED,
    "src/app/__init__.py": CALLED,
    "gen/made.py": CALLED,
    "main.py": dedent`
      import sys
      sys.path.append("${SITE}")
      import app, dep, gen.made, json
      (lambda key: None)(dep.key)
    `,
  };
  const pathsWith = (settings: ProjectSettings) => ran(files, settings).observations.paths();

  test("the project's own, and the source of its installed copy", () => {
    assert.deepEqual(pathsWith({}), ["gen/made.py", "main.py", "src/app/__init__.py"]);
  });

  test("more with --include, fewer with --exclude", () => {
    assert.deepEqual(pathsWith({ include: ["dep"], exclude: ["gen", "src/**/*.py"] }), [
      `${SITE}/dep/__init__.py`,
      "main.py",
    ]);
  });

  test("a stale installed copy is reported", () => {
    const { notices, observations } = ran({ ...files, "src/app/__init__.py": `#\n${CALLED}` });
    assert.deepEqual(
      notices.map(({ name }) => name),
      ["installed-copy-differs"],
    );
    assert.deepEqual(observations.paths(), ["gen/made.py", "main.py"]);
  });

  test("a library's nameless class is known by the ABC that it registers with", () => {
    const key = ran(files).observations.class("dep._native:Key");
    assert.deepEqual([key?.importable, key?.ancestors], [false, ["dep:Key", "abc:ABC"]]);
  });
});

describe("plugins", () => {
  const main = dedent`
    class Box:
        def __init__(self, item): self.item = item
    def f(x): pass
    f(Box(1))
  `;
  const plugin = (answer: string) => dedent`
    from typewitness.plugins import Plugin
    class Boxes(Plugin):
        def value_hook(self, class_name):
            if class_name.endswith(".Box"):
                return lambda box, context: ${answer}
  `;
  const opens = plugin(
    `context.instance(type(box), [context.describe(context.attribute(box, "item"))])`,
  );

  test("the first answer wins, by path or by module name", () => {
    const files = {
      "main.py": main,
      "tools/passes/__init__.py": plugin("None"),
      "opens.py": opens,
      "last.py": plugin("context.unknown()"),
    };
    const plugins = ["tools\\passes:Boxes", "opens:Boxes", "last.py:Boxes"];
    const { observations, notices } = ran(files, { plugins });
    assert.deepEqual([seenIn(observations, "main.py").f, notices], ["(x: Box[int]) -> None", []]);
  });

  test("each that is missing, lacks its entry or raises is named once", () => {
    const files = { "main.py": main, "opens.py": opens, "raises.py": plugin("1 / 0") };
    const plugins = ["gone.py", "opens.py", "raises.py:Boxes"];
    const { observations, notices } = ran(files, { plugins });
    assert.equal(seenIn(observations, "main.py").f, "(x: Box) -> None");
    assert.deepEqual(
      notices.map(({ text }) => text.split(": ")[0]),
      [
        "The plugin gone.py could not be loaded",
        "The plugin opens.py has no entry named plugin.",
        "The plugin raises.py:Boxes failed",
      ],
    );
  });
});
