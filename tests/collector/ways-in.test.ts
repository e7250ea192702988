/** The shim without `annotate run`: installed with pip, and behind pyannotate's runtime API. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { ownVersion, shimFolder } from "../../project/installation.ts";
import { run, succeeded } from "../support/cli.ts";
import { dedent, tempFolder, tempProject } from "../support/project.ts";
import { needsPython, python, venv, venvAt } from "../support/python.ts";
import { observationsIn, record } from "./record.ts";
import { seenIn } from "./seen.ts";

const ON_PATH = { PYTHONPATH: shimFolder };
const LIBRARY = {
  "pyproject.toml": "",
  "lib.py": "def f(x): return x\n",
  "other.py": "def g(x): return x\n",
};

for (const version of ["2.7", "3.9", "3.11", "3.12", "3.13", "3.14t", "3.15"]) {
  test(`collect() records its blocks and no more, on ${version}`, needsPython(version), () => {
    const main = dedent`
      import os, typewitness, lib, other
      os.chdir("sub")
      lib.f(None)
      with typewitness.collect(exclude=["other"]):
          lib.f(1), other.g(1)
          with typewitness.collect():
              pass
          lib.f("a")
      lib.f(1.0)
      with typewitness.collect(exclude=["other"]):
          lib.f(True)
      with typewitness.collect():
          other.g("b")
    `;
    const project = tempProject({ ...LIBRARY, "main.py": main, "sub/file": "" });
    const { stderr } = run([python(version), "main.py"], { cwd: project.root, env: ON_PATH });
    assert.equal(stderr, "");
    assert.equal(project.read(".typewitness/.gitignore"), "*\n");
    const observations = observationsIn(project);
    assert.equal(seenIn(observations, "lib.py").f, "(x: bool | int | str) -> bool | int | str");
    assert.equal(seenIn(observations, "other.py").g, "(x: str) -> str");
  });
}

describe("installed with pip", () => {
  let installed: string | undefined;

  /** A new environment with the shim's wheel, which borrows pytest from a shared one. */
  function installedPython(): string {
    if (installed) return installed;
    const tools = venv(["hatchling", "pytest", "pytest-xdist"]);
    const [wheels, own] = [tempFolder(), venvAt(tempFolder())];
    const build = [tools.python, "-m", "hatchling", "build", "-t", "wheel", "-d", wheels];
    succeeded(run(build, { cwd: shimFolder }));
    const [wheel = ""] = readdirSync(wheels);
    assert.equal(wheel, `typewitness_shim-${ownVersion()}-py2.py3-none-any.whl`);
    succeeded(run([python(), "-m", "venv", "--without-pip", own.folder]));
    const pip = [tools.python, "-m", "pip", "--python", own.python];
    succeeded(run([...pip, "install", "--no-index", "--no-compile", join(wheels, wheel)]));
    const sitePackages = (executable: string) =>
      run([executable, "-c", "import site; print(site.getsitepackages()[0])"]).stdout.trim();
    tempProject({ "tools.pth": sitePackages(tools.python) }, sitePackages(own.python));
    installed = own.python;
    return installed;
  }

  const suite = () =>
    tempProject({
      ...LIBRARY,
      "conftest.py": "import lib\nlib.f(None)\n",
      "test_lib.py": dedent`
        import lib, subprocess, sys
        def test_here(): lib.f(1)
        def test_child(): subprocess.run([sys.executable, "-c", "import lib; lib.f('a')"], check=True)
      `,
    });

  for (const flags of [[], ["-n", "2"]]) {
    test(["pytest --typewitness", ...flags].join(" "), () => {
      const project = suite();
      succeeded(project.run(installedPython(), "-m", "pytest", "--typewitness", ...flags));
      const all = "None | int | str";
      assert.equal(seenIn(observationsIn(project), "lib.py").f, `(x: ${all}) -> ${all}`);
    });
  }

  test("pytest records nothing unasked", () => {
    const project = suite();
    succeeded(project.run(installedPython(), "-m", "pytest"));
    assert.deepEqual(observationsIn(project).paths(), []);
  });

  for (const flag of ["-I", "-B"]) {
    test(`annotate run reaches python ${flag}`, () => {
      const project = tempProject({ "main.py": "def f(x): pass\nf(1)\n" });
      const { observations, stderr } = record(project, [installedPython(), flag, "main.py"]);
      assert.deepEqual([seenIn(observations, "main.py").f, stderr], ["(x: int) -> None", ""]);
    });
  }
});

describe("collect_types", () => {
  const cart = dedent`
    class Cart(object):
        class Line(object):
            pass

        @property
        def size(self):
            return 0

        def add(self, line, *tags):
            return {"a": [1, None]}

    def outside(x):
        return x

    def count(local):
        yield 1
  `;
  const driver = (origin: string) => dedent`
    from ${origin} import collect_types
    import cart
    def main():
        class Local(object): pass
        collect_types.init_types_collection(lambda name: name.endswith("cart.py") and "cart.py")
        cart.outside(1), cart.Cart().size
        with collect_types.collect():
            cart.Cart().add(cart.Cart.Line(), "a", 2), cart.Cart().size
        cart.outside("a")
        collect_types.resume()
        list(cart.count(Local())), cart.outside(1)
        collect_types.pause()
        collect_types.stop_types_collection()
        collect_types.dump_stats("type_info.json")
    main()
  `;
  const UNKNOWN = "pyannotate_runtime.collect_types.UnknownType";
  const EXPECTED = [
    [5, "Cart.size", "() -> int"],
    [9, "Cart.add", "(cart:Cart.Line, *Union[int, str]) -> Dict[str, List[Optional[int]]]"],
    [12, "outside", "(int) -> int"],
    [15, "count", `(${UNKNOWN}) -> Iterator[int]`],
  ];

  function entriesIn(file: string) {
    type Entry = { line: number; func_name: string; type_comments: string[] };
    const entries = JSON.parse(readFileSync(file, "utf8")) as Entry[];
    return entries.map(({ line, func_name, type_comments }) => [line, func_name, ...type_comments]);
  }

  for (const version of ["3.6", "3.11", "3.13"]) {
    test(`writes pyannotate's JSON on ${version}`, needsPython(version), () => {
      const project = tempProject({ "cart.py": cart, "main.py": driver("typewitness") });
      succeeded(run([python(version), "main.py"], { cwd: project.root, env: ON_PATH }));
      assert.deepEqual(entriesIn(project.file("type_info.json")), EXPECTED);
      assert.deepEqual(observationsIn(project).paths(), []);
    });
  }

  for (const version of ["2.7", "3.11", "3.13"]) {
    test(`a pyannotate driver works under annotate run on ${version}`, needsPython(version), () => {
      const project = tempProject({ "cart.py": cart, "main.py": driver("pyannotate_runtime") });
      const recorded = record(project, [python(version), "main.py"]);
      succeeded(recorded);
      assert.deepEqual(entriesIn(project.file("type_info.json")).slice(0, 3), EXPECTED.slice(0, 3));
      assert.equal(seenIn(recorded.observations, "cart.py").outside, "(x: int | str) -> int | str");
    });
  }

  test("the real pyannotate applies the file", needsPython("3.11"), () => {
    const project = tempProject({ "cart.py": cart, "main.py": driver("typewitness") });
    succeeded(run([python(), "main.py"], { cwd: project.root, env: ON_PATH }));
    succeeded(project.run(venv(["pyannotate==1.2.0"], "3.11").bin("pyannotate"), "-3w", "cart.py"));
    assert.match(project.read("cart.py"), /def add\(self, line: Cart\.Line, .* -> Dict\[str, /);
    assert.match(project.read("cart.py"), /def count\(local: Any\) -> Iterator\[int\]:/);
  });
});
