import assert from "node:assert/strict";
import { dirname } from "node:path";
import { test } from "node:test";
import { annotate } from "../support/cli.ts";
import { recorded } from "../support/recorded.ts";

const copy = recorded({
  "cart.py": "def add(qty: int):\n    pass\n",
  "drive.py": "import cart\ncart.add('1')\n",
});

function check(project: ReturnType<typeof copy>, args: string[], workspace?: string) {
  const options = { cwd: project.root, env: { GITHUB_WORKSPACE: workspace } };
  return annotate(["check", "--format", "github", ...args], options);
}

test("a contradiction and a checker's error each become an annotation", () => {
  const project = copy();
  project.write({ "rate.py": "rate: int = '5%'\n" });
  const { status, stdout } = check(project, ["cart.py", "rate.py"]);
  const [contradiction, error, ...rest] = stdout.split("\n");
  assert.equal(status, 1);
  assert.equal(
    contradiction,
    "::error file=cart.py,line=1,col=14,title=typewitness (contradicted)::cart.py:1: " +
      'Parameter "qty" of "add" is declared int, but was passed str%0ACalled from drive.py:2',
  );
  assert.match(error, /^::error file=rate\.py,line=1,col=13,.*reportAssignmentType.*'5%25'/);
  assert.deepEqual(rest, ["Found 2 errors in 2 files (checked 2 source files)", ""]);
});

test("paths start from the top of the checkout", () => {
  const project = copy();
  const { stdout } = check(project, ["--checker=none"], dirname(project.root));
  assert.ok(stdout.startsWith(`::error file=${project.root.split("/").at(-1)}/cart.py,`), stdout);
});

test("a file that cannot be checked is an annotation, and its name stays text", () => {
  const project = copy();
  project.write({ "cart.py": "", "a,b%\n::warning::c.py": "def (:\n" });
  const { status, stdout, stderr } = check(project, ["--checker=none", ".", "absent.py"]);
  const lines = stdout.trimEnd().split("\n");
  assert.deepEqual([status, stderr, lines.length], [2, "", 2]);
  assert.match(lines[0], /^::error title=typewitness \(path-not-found\)::absent\.py does not/);
  assert.match(lines[1], /^::error file=a%2Cb%25%0A%3A%3Awarning%3A%3Ac\.py,line=1,title=/);
});

test("it cannot be combined with --json", () => {
  const { status, stderr } = check(copy(), ["--json"]);
  assert.equal(status, 2);
  assert.match(stderr, /cannot be used with option '--json'/);
});
