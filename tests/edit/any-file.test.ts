/** Random layouts of random functions, judged by Python's own parser. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import type { ModuleSettings } from "../../project/settings.ts";
import { assertOnlyAnnotationsChanged } from "../../rewriter/emit/edit/guard.ts";
import { createRenderContext } from "../../rewriter/emit/render/context.ts";
import { convertModule } from "../../rewriter/jobs/convert/convert.ts";
import { createPlugins } from "../../rewriter/plugins/index.ts";
import type { SourceModule } from "../../rewriter/python/source/module.ts";
import { parseText } from "../../rewriter/python/source/parse.ts";
import { run, succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { needsPython, python } from "../support/python.ts";
import { OTHER, shapes, stream, types, values } from "./arbitraries.ts";
import { openProject, slotsOf } from "./harness.ts";

const COMPARE = fileURLToPath(new URL("../../bench/library/compare.py", import.meta.url));

const TOPS = [
  "",
  "#!/usr/bin/python\n",
  '"""Doc."""\n',
  '"""Doc."""; import os\n',
  "from __future__ import division\n\f\n",
  "import os; import sys  # both\n",
  "from os import \\\n  path, \\\n  sep\n",
  "try:\n  import nothing\nexcept ImportError:\n  pass\n  # ignored\n",
  "from other import (Thing\n)\n",
  "from other import *\n",
  "if False:\n\tfrom other import Thing\n",
  "Any = Mapping = 1\n",
];

function sources(seed: number, count: number, isPython2: boolean): string[] {
  const [shape, value] = [stream(shapes, seed), stream(values, seed)];
  const number = stream(fc.nat(), seed);
  const pick = <Item>(...items: Item[]) => items[number() % items.length] as Item;
  const gap = () =>
    pick("", "", " ", " ", "\t", "\n", "  # why, (not)\n      ", "\n # own line\n ", " \\\n");
  const def = (index: number, unit: string) => {
    const { name, parameters, isMethod } = shape();
    const margin = isMethod ? unit : "";
    const list = parameters
      .filter((text) => !isPython2 || text !== "flag=True")
      .map((text) => gap() + text.replace("=", pick("=", " = ", "= ", "=\n", " # odd\n=")) + gap());
    const body = pick(
      " pass",
      "x = 1; return x  # one line",
      " return (\n1)",
      `  # note\n${margin}${unit}y${pick("=", " = ", " = \\\n")}${value()}`,
      `\n\n${margin}${unit}"""Doc."""`,
    );
    const text = `${margin}def ${name}${index}${pick("", " ")}(${list.join(",")})${pick("", " ", " \\\n")}:${body}\n`;
    return isMethod ? `class C${index}:\n${text}` : text;
  };
  return Array.from({ length: count }, (_, index) => {
    const unit = pick("    ", "  ", "\t");
    const defs = Array.from({ length: 5 }, (_, position) => def(position, unit));
    const text = `# coding: utf-8\n${TOPS[index % TOPS.length]}${defs.join(pick("", "\n\n"))}class Node: pass${pick("\n", "")}`;
    const ends = pick(["\n"], ["\r\n"], ["\r"], ["\n", "\r\n"]);
    return text.replace(/\n/g, () => pick(...ends));
  });
}

const SETTINGS: [string, Partial<ModuleSettings>][] = [
  ["3.9", { targetVersion: [3, 9] }],
  ["3.13", { targetVersion: [3, 13], lineLength: 60 }],
  ["3.13", { targetVersion: [3, 9], style: "comment" }],
  ["2.7", { targetVersion: [2, 7] }],
];

SETTINGS.forEach(([version, changes], seed) => {
  test(`only annotations change, with ${JSON.stringify(changes)}`, needsPython(version), () => {
    const files = Object.fromEntries(
      sources(seed, 24, version === "2.7").map((text, index) => [`f${index}.py`, text]),
    );
    const helpers = { "other.py": OTHER, "m.py": "class Node: pass\n" };
    const { project, open, choiceOf, rewriter, settings, symbols } = openProject(
      { ...files, ...helpers },
      changes,
    );
    const type = stream(types, seed);
    const shared = {
      symbols,
      observations: { class: () => undefined },
      settingsFor: () => settings,
    };
    const options = {
      context: createRenderContext(shared),
      plugins: createPlugins(shared),
      settings,
    };
    const reread = (module: SourceModule, text: string): SourceModule => {
      assertOnlyAnnotationsChanged(module, text, settings.targetVersion);
      return { ...module, ...parseText(text) };
    };

    const [before, after, converted] = [
      tempProject(files),
      tempProject(helpers),
      tempProject(helpers),
    ];
    for (const path of Object.keys(files)) {
      const module = open(path);
      const rewritten = reread(
        module,
        rewriter(
          module,
          slotsOf(module).map((slot) => choiceOf(slot, type())),
        ).text,
      );
      const bare = slotsOf(rewritten).filter((slot) =>
        slot.kind === "parameter"
          ? !slot.parameter.annotation
          : slot.kind === "return" && !slot.function.returns,
      );
      assert.deepEqual(
        bare.map(({ label }) => label),
        [],
        rewritten.text,
      );
      if (!module.text.includes("\n")) assert.doesNotMatch(rewritten.text, /\n/);
      after.write({ [path]: rewritten.text });
      const to = changes.style === "comment" ? "inline" : "comment";
      converted.write({
        [path]: reread(rewritten, convertModule(rewritten, { ...options, to }).text).text,
      });
    }
    for (const { root } of [after, converted]) {
      const { faults, invalid } = JSON.parse(
        succeeded(project.run(python(version), COMPARE, before.root, root, ...Object.keys(files)))
          .stdout,
      );
      assert.deepEqual({ faults, invalid }, { faults: [], invalid: [] });
      const modules = Object.keys(files).map((path) => path.slice(0, -3));
      succeeded(run([python(version), "-BSc", `import ${modules.join(", ")}`], { cwd: root }));
    }
  });
});

test("the judge notices changed code", () => {
  const before = tempProject({
    "a.py": "import a\nx = 1\n",
    "b.py": "import a, b\n",
    "c.py": "x = 1\n",
  });
  const after = tempProject({
    "a.py": "import a\nx = 2\n",
    "b.py": "import a\n",
    "c.py": "x: = 1\n",
  });
  assert.deepEqual(
    JSON.parse(
      succeeded(run([python(), COMPARE, before.root, after.root, "a.py", "b.py", "c.py"])).stdout,
    ).faults,
    [
      ["a.py", "differs"],
      ["b.py", "differs"],
      ["c.py", "does not compile"],
    ],
  );
});
