/** Uses the built package by its name, as a dependent project would. */
import assert from "node:assert/strict";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { succeeded } from "../support/cli.ts";
import { dedent } from "../support/project.ts";
import { recorded } from "../support/recorded.ts";

const SOURCE =
  "def half(amount):\n    return amount / 2\n\n\ndef name(user):\n    return user.title()\n";
const fresh = recorded({
  "calc.py": SOURCE,
  "drive.py": "import calc\ncalc.half(4.0)\ncalc.name('a')\n",
});

function dependent() {
  const project = fresh();
  mkdirSync(project.file("node_modules"));
  symlinkSync(packageRoot, project.file("node_modules/typewitness"), "dir");
  return project;
}

function evaluate(project: ReturnType<typeof dependent>, body: string) {
  const script = `import { annotate, stub, Failure } from "typewitness";
    const settings = { checker: "none" };
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const { stdout, stderr } = succeeded(
    project.run(process.execPath, "--input-type=module", "-e", script),
  );
  assert.equal(stderr, "");
  return JSON.parse(stdout);
}

test("annotate gives the text and the diff, and writes only when asked", () => {
  const project = dependent();
  const { files, errors } = evaluate(
    project,
    'return annotate(["calc.py", "gone.py"], { settings });',
  );
  assert.match(files[0].diff, /^\+def half\(amount: float\) -> float:$/m);
  assert.deepEqual(
    errors.map(({ name }: { name: string }) => name),
    ["path-not-found"],
  );
  assert.equal(project.read("calc.py"), SOURCE);
  evaluate(project, 'return annotate(["calc.py"], { settings, write: true });');
  assert.equal(project.read("calc.py"), files[0].text);
});

test("plugin objects join the chain", () => {
  const plugin =
    '{ typeHook: (name) => name === "builtins.float" && (({ type }) => type("complex")) }';
  const { files } = evaluate(
    dependent(),
    `return annotate(["calc.py"], { settings, plugins: [${plugin}] });`,
  );
  assert.match(files[0].text, /def half\(amount: complex\)/);
});

test("stub gives the text without writing it", () => {
  const project = dependent();
  const { stubs } = evaluate(project, 'return stub(["calc"], { settings });');
  assert.match(stubs[0].text, /^def name\(user: str\) -> str: \.\.\.$/m);
  assert.equal(existsSync(project.file("typings")), false);
});

test("a bad setting is a Failure", () => {
  const body =
    'return annotate(["."], { settings: { style: "loud" } }).catch((e) => e instanceof Failure && e.reason.name);';
  assert.equal(evaluate(dependent(), body), "setting-invalid");
});

test("the exported types accept a plugin, and reject a wrong one", () => {
  const project = dependent();
  project.write({
    "use.mts": dedent`
      import { annotate, type Plugin } from "typewitness";
      const good: Plugin = { typeHook: () => ({ type, args }) => type("list", ...args) };
      // @ts-expect-error
      const bad: Plugin = { annotationHook: () => () => ({ effect: "explodes" }) };
      export const diff: string | undefined = (await annotate(["."], { plugins: [good, bad] })).files[0]?.diff;
    `,
  });
  const tsc = join(packageRoot, "node_modules/.bin/tsc");
  succeeded(project.run(tsc, "--noEmit", "--strict", "--module", "nodenext", "use.mts"));
});
