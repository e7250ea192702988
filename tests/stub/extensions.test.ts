/** Real compiled modules, and ones that misbehave. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { frameworksVenv } from "../plugins/frameworks-venv.ts";
import { succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { compiled } from "./compile.ts";
import { assertStubs } from "./expected.ts";

const { python, bin } = frameworksVenv();

test("pybind11 and nanobind modules get stubs that type their users", () => {
  const project = tempProject({
    "pyproject.toml": '[project]\nrequires-python = ">=3.13"\n[tool.mypy]\nmypy_path = "typings"\n',
    "petshop.so": compiled("petshop", "pybind11"),
    "tiny.so": compiled("tiny", "nanobind"),
    "use.py": readFileSync(join(packageRoot, "tests/stub/fixtures/use_extensions.py")),
  });
  const { stderr } = succeeded(project.annotate("stub", "--python", python, "petshop", "tiny.so"));
  assert.match(stderr, /^Wrote 3 stubs: .* checked with mypy and pyright\.\n$/);
  assertStubs(project.file("typings"), "extensions");
  succeeded(project.run(python, "use.py"));
  succeeded(project.run(bin("mypy"), "use.py"));
});

test("a C module's signatures come from __text_signature__", () => {
  const project = tempProject({ "pyproject.toml": "" });
  const stub = (...args: string[]) =>
    project.annotate("stub", "--python", python, "--checker", "none", ...args);
  assert.match(stub("_bisect").stderr, /_bisect has types already\. \[stub-already-typed\]/);
  succeeded(stub("--force", "_bisect"));
  const text = project.read("typings/_bisect.pyi").replace(/\s|: Incomplete/g, "");
  assert.match(text, /defbisect_left\(a,x,lo=0,hi=None,\*,key=None,?\)/);
});

test("a module that cannot be loaded, or that kills Python, costs only itself", () => {
  const project = tempProject({
    "pyproject.toml": "",
    "broken.so": "not a library",
    "fatal/__init__.py": "import os, signal\nos.kill(os.getpid(), signal.SIGKILL)\n",
    "fatal/core.so": "",
    "fine.py": "LIMIT = 1\n",
  });
  const { status, stderr } = project.annotate(
    "stub",
    "--python",
    python,
    "--checker",
    "none",
    "broken",
    "fatal",
    "fine",
  );
  assert.equal(status, 2);
  assert.match(stderr, /Cannot import broken: ImportError: /);
  assert.match(stderr, /Cannot import fatal\.core: Python ended with SIGKILL/);
  assert.match(project.read("typings/fine.pyi"), /^LIMIT: int$/m);
});
