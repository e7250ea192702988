import assert from "node:assert/strict";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { before, it } from "node:test";
import type { Failure } from "../../messages/message.ts";
import { typeshedFolder } from "../../project/installation.ts";
import type { PythonVersion } from "../../project/settings.ts";
import { createLoader, MAX_FILE_BYTES } from "../../rewriter/python/source/loader.ts";
import { loadParser, parseText } from "../../rewriter/python/source/parse.ts";
import { prepare, readPrepared, restore } from "../../rewriter/python/source/prepared.ts";
import { tempProject } from "../support/project.ts";

before(loadParser);

function loaderOf(
  paths: string[],
  searchPath: string[] = [],
  targetVersion: PythonVersion = [3, 12],
) {
  const project = tempProject(Object.fromEntries(paths.map((path) => [path, "a = 1\n"])));
  const { root } = project;
  return {
    project,
    loader: createLoader({
      root,
      sourceRoots: [join(root, "src"), root],
      searchPath,
      targetVersion,
    }),
  };
}

const names: [title: string, files: string[], searchPath: string[], expected: string][] = [
  ["in a package", ["p/m.py", "p/__init__.py"], [], "p.m"],
  ["of a package", ["src/p/__init__.py"], [], "p"],
  ["in a namespace package", ["src/n/p/m.py", "src/n/p/__init__.py"], [], "n.p.m"],
  ["in a recorded folder", ["tools/m.py"], ["tools"], "m"],
  ["in a package that only ran as scripts", ["p/m.py", "p/__init__.py"], ["p"], "m"],
  ["in a package that also ran whole", ["p/m.py", "p/__init__.py"], ["p", "."], "p.m"],
  ["hidden by a namesake", ["b/m.py", "a/m.py"], ["a", "b"], "b.m"],
  ["that no import can spell", ["my.script.py"], [], "my.script"],
];
for (const [title, files, searchPath, expected] of names) {
  it(`names a module ${title}`, () => {
    const { loader } = loaderOf(files, searchPath);
    const module = loader.open(files[0] ?? "");
    assert.equal(module.name, expected);
    assert.equal(loader.find(expected), module);
  });
}

it("finds the project, then typeshed, then stubs, then installed source", () => {
  const site = "env/lib/site-packages";
  const installed = [
    "json.py",
    "x/__init__.py",
    "x-stubs/__init__.pyi",
    "y.py",
    "y.pyi",
    "z/m.py",
    "cgi.py",
  ];
  const { loader } = loaderOf(
    ["csv.py", ...installed.map((path) => `${site}/${path}`)],
    [site],
    [3, 13],
  );
  const found = ["csv", "json", "x", "y", "z", "z.m", "cgi", "nowhere", "Csv", ""].map((name) => {
    const module = loader.find(name);
    return module && `${module.origin} ${module.path.split("/").slice(-2).join("/")}`;
  });
  assert.deepEqual(found, [
    "project csv.py",
    "stdlib json/__init__.pyi",
    "library x-stubs/__init__.pyi",
    "library site-packages/y.pyi",
    "library z/__init__.py",
    "library z/m.py",
    "library site-packages/cgi.py",
    undefined,
    undefined,
    undefined,
  ]);
});

it("refuses a file that is missing, too large, broken or a pipe, and does not find it", () => {
  const { project, loader } = loaderOf(["large.py"]);
  truncateSync(project.file("large.py"), MAX_FILE_BYTES + 1);
  project.write({ "broken.py": "a = 1\ndef\n" });
  project.run("mkfifo", "pipe.py");
  const expected = {
    missing: "file-unreadable",
    large: "file-too-large",
    broken: "syntax-error",
    pipe: "file-unreadable",
  };
  for (const [name, reason] of Object.entries(expected)) {
    assert.equal(loader.find(name), undefined);
    assert.throws(
      () => loader.open(`${name}.py`),
      (error: Failure) => error.reason.name === reason && error.reason.path === `${name}.py`,
    );
  }
});

it("looks into a module with a broken body, but does not open it", () => {
  const { project, loader } = loaderOf([]);
  project.write({
    "m.py": "def f():\n  a = = 1\ndef g():\n  yield\n",
    "old.py": "def f():\n  print 1\n",
  });
  const defs = loader
    .find("m")
    ?.body.map((def) => def.kind === "function" && [def.body.length, def.isGenerator]);
  assert.deepEqual(defs, [
    [0, false],
    [1, true],
  ]);
  assert.throws(() => loader.open("m.py"), /a = = 1/);
  const old = loader.find("old");
  assert.equal(loader.open("old.py"), old);
  assert.equal(old?.isPython2, true);
});

it("gives a prepared stub the tree that parsing gives", () => {
  const bytes = readFileSync(join(typeshedFolder(), "stdlib", "typing.pyi"));
  const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
  assert.deepEqual(plain(readPrepared("typing", bytes)), plain(parseText(bytes.toString())));
});

it("uses a prepared stub only for the bytes that it was made from", () => {
  const text = "class A: ...\nclass B: ...\n";
  const file = prepare(Buffer.from(text), parseText(text));
  assert.equal(restore(file, Buffer.from(text))?.body.length, 2);
  for (const other of ["class A: ...\n", text.replace("B", "C")])
    assert.equal(restore(file, Buffer.from(other)), undefined);
});
