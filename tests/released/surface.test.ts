/** Every name that the first release offered is still there. See README.md. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { stringify } from "smol-toml";
import { packageRoot, shimFolder } from "../../project/installation.ts";
import { annotate, run, succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";
import { jsonFields, recordedScenario } from "./scenario.ts";

const HERE = join(packageRoot, "tests", "released");
const read = (...path: string[]) => readFileSync(join(packageRoot, ...path), "utf8");
const fixture = (name: string) => JSON.parse(readFileSync(join(HERE, "fixtures", name), "utf8"));
const released = fixture("surface.json");
const project = recordedScenario();

function assertAll<Item>(items: readonly Item[], isKept: (item: Item) => boolean): void {
  assert.ok(items.length > 0);
  const gone = items.filter((item) => !isKept(item));
  assert.deepEqual(gone, []);
}

describe("commands, flags and their choices", () => {
  for (const [command, flags] of Object.entries<string[]>(released.flags)) {
    const words = command.split(" ").slice(1);
    test(command, () => {
      assert.ok(succeeded(annotate([...words, "--help"])).stdout.startsWith(`Usage: ${command} `));
      // The parser stops at the first flag or value that it refuses. `--json` excludes `-i`.
      for (const left of [/^--json$/, /^(-i|--interactive)$/]) {
        const args = flags.filter((flag) => !left.test(flag)).flatMap((flag) => flag.split(" "));
        const { stderr } = project.annotate(...words, ...args, "--end-of-the-list");
        assert.match(stderr, /unknown option '--end-of-the-list'/);
      }
    });
  }

  test("help and version", () => {
    for (const args of ["-h", "help run", "-V", "--version"]) succeeded(annotate(args.split(" ")));
  });
});

test("settings and their choices", () => {
  const nth = (settings: Record<string, unknown[]>, index: number) =>
    Object.fromEntries(
      Object.entries(settings).map(([key, all]) => [key, all[index % all.length]]),
    );
  const most = Math.max(...Object.values<unknown[]>(released.settings).map((all) => all.length));
  for (let index = 0; index < most; index++) {
    const typewitness = {
      ...nth(released.settings, index),
      overrides: [nth(released.overrides, index)],
    };
    const configured = tempProject({ "pyproject.toml": stringify({ tool: { typewitness } }) });
    // It reads the settings before it looks for its source, and uses none of their programs.
    assert.match(configured.annotate("merge", "absent").stderr, /^[^[]*\[merge-source-unknown\]/);
  }
});

describe("JSON fields", () => {
  for (const [command, fields] of Object.entries<string[]>(fixture("json-fields.json"))) {
    test(command, () => {
      const printed = jsonFields(project, command);
      assertAll(fields, (field) => printed.includes(field));
    });
  }
});

test("exit statuses", () => {
  for (const [command, status] of Object.entries(released.statuses)) {
    assert.equal(project.annotate(...command.split(" ")).status, status, command);
  }
  assert.equal(project.annotate("run", "--", python(), "-c", "exit(7)").status, 7);
});

for (const [kind, page] of [
  ["messages", "messages.md"],
  ["rules", "rules.md"],
]) {
  test(`names of ${kind} are built in and documented`, () => {
    const bundles = readdirSync(join(packageRoot, "dist")).filter((name) => /\.c?js$/.test(name));
    const built = bundles.map((name) => read("dist", name)).join("");
    const documented = read("docs", page);
    assertAll<string>(
      released[kind],
      (name) => built.includes(`"${name}"`) && documented.includes(`\`${name}\``),
    );
  });
}

test("executables, pre-commit hooks and the API's values", async () => {
  const { bin, exports } = JSON.parse(read("package.json"));
  assertAll<string>(released.executables, (name) => name in bin);
  assertAll<string>(released.hooks, (id) => read(".pre-commit-hooks.yaml").includes(`id: ${id}\n`));
  const api = await import(pathToFileURL(join(packageRoot, exports["."].default)).href);
  assertAll<string>(released.exports, (name) => typeof api[name] === "function");
});

test("the API's types and the plugin interface", () => {
  const compiler = join(packageRoot, "node_modules", "typescript", "bin", "tsc");
  succeeded(run([process.execPath, compiler, "-p", join(HERE, "fixtures")]));
});

test("the Python API", () => {
  const names = Object.keys(released.python);
  const script = join(HERE, "python_api.py");
  const env = { PYTHONPATH: [shimFolder, join(shimFolder, "boot")].join(delimiter) };
  const today = JSON.parse(succeeded(run([python(), "-B", script, ...names], { env })).stdout);
  // A parameter may gain a default, and more may follow that have one.
  assertAll(names, (name) => {
    const [before, now]: string[][] = [released.python[name], today[name]];
    return (
      now !== null &&
      before.every((it, index) => now[index] === it || now[index] === `${it}=`) &&
      now.slice(before.length).every((it) => /^\*|=$/.test(it))
    );
  });
});
