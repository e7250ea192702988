/** Real test runners, and real tools that want the same hooks. */
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { dedent, type Files, tempProject } from "../support/project.ts";
import { needsPython, python, venv } from "../support/python.ts";
import { record } from "./record.ts";
import { seenIn, union } from "./seen.ts";

const HOOK_USERS = ["attrs", "coverage", "gevent", "pyfakefs", "pytest"];
const RUNNERS = ["django", "pytest", "pytest-xdist"];
const BOTH = "(x: int | str) -> int | str";
const SUITE = {
  "pyproject.toml": "",
  "lib.py": "def f(x):\n    return x\n\ndef unused():\n    return 0\n",
  "test_lib.py": dedent`
    import unittest, lib
    class A(unittest.TestCase):
        def test(self): lib.f(1)
    class B(unittest.TestCase):
        def test(self): lib.f("b")
  `,
};

function recordSuite(command: readonly string[], files: Files = {}) {
  const project = tempProject({ ...SUITE, ...files });
  const recorded = record(project, command);
  succeeded(recorded);
  assert.deepEqual(recorded.notices, []);
  assert.equal(seenIn(recorded.observations, "lib.py").f, BOTH);
  return { ...recorded, project };
}

for (const version of ["3.11", "3.13", "3.15"]) {
  describe(`on ${version}`, needsPython(version), () => {
    const executable = () => venv(HOOK_USERS, version).python;

    test("coverage.py measures what it would without us", () => {
      const { project } = recordSuite([executable(), "-m", "coverage", "run", "-m", "unittest"]);
      const report = project.run(executable(), "-m", "coverage", "report", "-m", "lib.py");
      assert.match(report.stdout, /lib\.py +4 +1 +75% +5\n/);
    });

    test("gevent's greenlets interleave", () => {
      const main = dedent`
        from gevent import monkey; monkey.patch_all()
        import gevent, lib, time
        def slow(x):
            time.sleep(0.01)
            return [lib.f(x)]
        gevent.joinall([gevent.spawn(slow, 1), gevent.spawn(slow, "b")], raise_error=True)
      `;
      const { observations, stderr } = recordSuite([executable(), "main.py"], { "main.py": main });
      assert.equal(seenIn(observations, "main.py").slow, "(x: int | str) -> list[int] | list[str]");
      assert.equal(stderr, "");
    });

    test("a fake file system, with warnings as errors", () => {
      const faked = "import lib\ndef test(fs):\n    lib.f(1), lib.f('b')\n";
      const command = [executable(), "-W", "error", "-m", "pytest", "-W", "error"];
      const { observations } = recordSuite(command, { "test_lib.py": faked });
      const [call] = observations.functionsIn("lib.py")[0]?.calls ?? [];
      assert.equal(call?.witness.test, "test_lib.py::test");
    });

    test("attrs fields go to the class that declares them, after converters", () => {
      const main = dedent`
        import attr, lib
        @attr.s
        class Base:
            _size = attr.ib(converter=int)
        @attr.s(slots=True)
        class Child(Base):
            name = attr.ib(default=None)
        Child(lib.f("1")), Child(lib.f(2), "two")
      `;
      const { observations } = recordSuite([executable(), "main.py"], { "main.py": main });
      assert.equal(union(observations.class("main:Base")?.attributes._size), "int");
      assert.equal(union(observations.class("main:Child")?.attributes.name), "None | str");
    });
  });
}

test("an existing sitecustomize runs, once", () => {
  const project = tempProject({ ...SUITE, "site/sitecustomize.py": "print('mine')\nMARK = 1\n" });
  const code = "import lib, sitecustomize; lib.f(sitecustomize.MARK)";
  const command = ["sh", "-c", 'PYTHONPATH="$PYTHONPATH:site" exec "$@"', "sh"];
  const { stdout, observations } = record(project, [...command, python(), "-c", code]);
  assert.deepEqual([stdout, seenIn(observations, "lib.py").f], ["mine\n", "(x: int) -> int"]);
});

test("pytest-xdist", () => {
  recordSuite([venv(RUNNERS).python, "-m", "pytest", "-n", "2"]);
});

test("Django's parallel runner", () => {
  const command = ["-m", "django", "test", "--settings", "settings", "--parallel", "2"];
  recordSuite([venv(RUNNERS).python, ...command], { "settings.py": "SECRET_KEY = 'test'\n" });
});
