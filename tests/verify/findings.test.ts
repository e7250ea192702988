import assert from "node:assert/strict";
import { test } from "node:test";
import { errorsOf, using } from "../checker/tools.ts";
import { dedent, tempProject } from "../support/project.ts";
import { departures, verifyOffers, writeAll } from "./harness.ts";

test("findings come by cause, and only what could fail is called a bug", async () => {
  const project = tempProject({
    "m.py": dedent`
      class Mixin:
          def first(self, a):
              return self.rows[0]

          def last(self, b):
              return self.columns[-1]

      def shout(name):
          print(name.upper())

      def sign(x):
          if x:
              return 1
    `,
  });
  const offers = {
    "Mixin.first:a": "int",
    "Mixin.first:return": "int",
    "Mixin.last:b": "int",
    "shout:name": "str | None",
    "shout:return": "None",
    "sign:x": "int",
    "sign:return": "int",
  };
  const { modules } = await using(project, { choice: "mypy" }, (checker) =>
    verifyOffers(project, { "m.py": offers }, checker),
  );
  const shown = modules[0].findings.map(({ slots, message: { text, next } }) => [
    slots,
    text.split(/[:.] /)[0],
    next.includes("bug"),
  ]);
  assert.deepEqual(shown, [
    [3, "An attribute that Mixin does not declare holds back 3 slots", false],
    [1, "shout:name would be str | None", true],
    [1, "sign:return would be int", false],
  ]);
});

test("an import of a library without types costs no slot, and adds no error", async () => {
  const project = tempProject({
    "pyproject.toml": "",
    "a.py": "import yaml.nodes\nNode = yaml.nodes.Node\n",
    "b.py": "def show(node):\n    print(node)\n",
    "c.py": "def show(node):\n    import yaml.nodes\n",
  });
  const node = { kind: "instance", name: "yaml.nodes:Node", args: [] } as const;
  const offers = { "b.py": { "show:node": [node] }, "c.py": { "show:node": [node] } };
  const verdict = await using(project, { choice: "mypy" }, (checker) =>
    verifyOffers(project, offers, checker),
  );
  assert.deepEqual(verdict.modules.map(departures), [{}, {}]);
  const before = errorsOf("mypy", project).sort();
  writeAll(project, verdict);
  for (const path of Object.keys(offers))
    assert.match(project.read(path), /import .*# type: ignore\[import-untyped\]/);
  // mypy reports only a file's first import of a module, and in c.py that is now the silenced one.
  assert.deepEqual(errorsOf("mypy", project).sort(), before.slice(0, -1));
});

test("an old error that moves when a body is blanked costs nothing", async () => {
  const misfits = Array.from({ length: 4 }, (_, index) => `misfit${index}`);
  const project = tempProject({
    "pyproject.toml": "",
    "m.py": [
      "def first(a):\n    import absent\n    return a\n",
      ...misfits.map((name) => `def ${name}(text):\n    import absent\n    return text + 1\n`),
    ].join("\n"),
  });
  const offers = Object.fromEntries(misfits.map((name) => [`${name}:text`, ["str", "int"]]));
  const { modules } = await using(project, { choice: "mypy" }, (checker) =>
    verifyOffers(project, { "m.py": { "first:a": "int", ...offers } }, checker),
  );
  assert.deepEqual(
    departures(modules[0]),
    Object.fromEntries(misfits.map((name) => [`${name}:text`, "int"])),
  );
});

test("a class of a library that is not installed is withheld, though the old code imports it", async () => {
  const project = tempProject({
    "pyproject.toml": "",
    "m.py": "def draw(axes, size):\n    import absent.plots\n",
  });
  const axes = { kind: "instance", name: "absent.plots:Axes", args: [] } as const;
  const { modules } = await using(project, { choice: "mypy" }, (checker) =>
    verifyOffers(project, { "m.py": { "draw:axes": [axes], "draw:size": "int" } }, checker),
  );
  assert.deepEqual(modules.map(departures), [{ "draw:axes": "withheld" }]);
});
