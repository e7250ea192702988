/** Programs that read their own annotations print the same after they are recorded and rewritten. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { copyOf } from "../support/project.ts";
import { needsPython, python, venv } from "../support/python.ts";

const withLibraries = () => [
  venv(["injector==0.24.0", "django-ninja==1.8.0", "django==6.1.3"]).python,
];

function rewritten(name: string, interpreter: string[], paths = ["subject.py"]) {
  const project = copyOf(`tests/plugins/fixtures/programs/${name}`);
  const user = existsSync(project.file("use.py")) ? "use.py" : "drive.py";
  const output = () => succeeded(project.run(...interpreter, user)).stdout;
  const before = output();
  succeeded(project.annotate("run", "--", ...interpreter, "drive.py"));
  const { stderr } = succeeded(project.annotate("-wv", "--checker", "none", ...paths));
  assert.equal(output(), before);
  return { project, stderr };
}

test("injector keeps a default that an annotation would replace", () => {
  assert.match(
    rewritten("injector-default", withLibraries()).stderr,
    /Service.__init__ is skipped, as injector\./,
  );
});

test("a django-ninja route that no request reached still takes any query", () => {
  assert.match(rewritten("ninja-route", withLibraries()).stderr, /items is skipped, as ninja\./);
});

test("getargspec, which raises for any annotation, meets none", needsPython("3.10"), () => {
  const { project, stderr } = rewritten("getargspec", [python("3.10")]);
  assert.match(stderr, /area is skipped, as subject.traced reads .* inspect.getargspec/);
  succeeded(project.annotate("-w", "--checker", "none", "--style", "comment", "subject.py:area"));
  assert.match(project.read("subject.py"), /def area\(width, height\):\n +# type: \(/);
});

test("a class that lists its annotations gains none", () => {
  const { project } = rewritten(
    "class-annotations-read",
    [python()],
    ["--variables", "all", "subject.py"],
  );
  assert.match(project.read("subject.py"), /^ +loaded = \[\]$/m);
  assert.match(project.read("subject.py"), /def fields\(cls\) ->/);
});

test("a recorded read is judged by what its callers do, also once their file has changed", () => {
  const { project, stderr } = rewritten("unseen-route", [python()]);
  assert.match(stderr, /greet is skipped, as drive.shape reads/);
  assert.match(
    project.read("subject.py"),
    /greet\(who, times=1\):[\s\S]*count\(words: [\s\S]*spare\(limit: /,
  );

  project.write({
    "drive.py": `# moved\n\n\n${project.read("drive.py")}`,
    "subject.py": copyOf("tests/plugins/fixtures/programs/unseen-route").read("subject.py"),
  });
  const again = succeeded(project.annotate("-v", "--checker", "none", "subject.py"));
  assert.deepEqual(again.stderr.match(/\w+ is skipped/g), ["greet is skipped"]);
});

test(
  "on Python 3.14, a signature can be taken while its class is being defined",
  needsPython("3.14"),
  () => {
    const { project } = rewritten("deferred-annotations", [python("3.14")], ["shop"]);
    assert.match(project.read("shop/pricing.py"), /def total\(cart: "Cart"\)/);
    assert.match(project.read("shop/pricing.py"), /def plus\(self, other: "Money"\)/);
  },
);
