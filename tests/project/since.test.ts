import assert from "node:assert/strict";
import { existsSync, renameSync, rmSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { loadProject } from "../../project/project.ts";
import { targetsToAnnotate } from "../../project/scope.ts";
import { openModules } from "../../rewriter/jobs/subjects.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { forEachStatement } from "../../rewriter/python/source/walk.ts";
import { commit, git, onBranch } from "../support/git.ts";
import { dedent, type TempProject, tempFolder, tempProject } from "../support/project.ts";

const FIRST = "def first(a):\n    print(a)\n    return a\n";
const SECOND = "def second(b):\n    def inner():\n        pass\n    print(b)\n    return b\n";
const CLASS = dedent`
  class Cart:
      limit = 1

      def add(self):
          return 1

      def drop(self):
          return 2
`;
const SOURCE = [FIRST, SECOND, CLASS].join("\n\n");
const EDITED = SOURCE.replace("print(a)", "print(a, a)");

const fresh = () => onBranch(tempProject({ "pyproject.toml": "", "a.py": SOURCE, "b.py": FIRST }));

/** The functions and assignments that are selected. */
async function selected(root: string, since = "main", path = "."): Promise<string[]> {
  const project = loadProject(root);
  const { targets } = targetsToAnnotate(project, root, [path], { since });
  const found: string[] = [];
  for (const { module, isSelected } of openModules(await openWorkspace(project), targets)
    .subjects) {
    forEachStatement(module.body, (statement) => {
      const { kind, qualname, start, end } = statement;
      if ((kind === "function" || kind === "assign") && isSelected(statement))
        found.push(`${module.path}:${qualname ?? module.text.slice(start, end)}`);
    });
  }
  return found;
}

const EDITS: Record<string, [source: string, selected: string[]]> = {
  "a changed body": [EDITED, ["first"]],
  "a function that lost its last line": [SOURCE.replace("    return a\n", ""), ["first"]],
  "a new function that ends like its neighbour": [
    SOURCE.replace(FIRST, `${FIRST}\n\n${FIRST.replace("first", "copy")}`),
    ["copy"],
  ],
  "a new decorator": [SOURCE.replace("    def drop", "    @property\n    def drop"), ["Cart.drop"]],
  "a changed class variable": [SOURCE.replace("limit = 1", "limit = 2"), ["limit = 2"]],
  "a change beside an inner function": [SOURCE.replace("print(b)", "b()"), ["second"]],
  "a change in an inner function": [SOURCE.replace("pass", "..."), ["second", "second.inner"]],
  "a deleted function": [SOURCE.replace(SECOND, ""), []],
  "moved functions": [[CLASS, SECOND, FIRST].join("\n"), []],
  "other line ends": [SOURCE.replaceAll("\n", "\r\n"), []],
};
let edited: TempProject | undefined;
for (const [name, [source, expected]] of Object.entries(EDITS)) {
  test(`${name} selects ${expected.join(" and ") || "nothing"}`, async () => {
    edited ??= fresh();
    edited.write({ "a.py": source });
    assert.deepEqual(
      await selected(edited.root),
      expected.map((each) => `a.py:${each}`),
    );
  });
}

test("committed, staged and untracked work counts, and later work on the ref does not", async () => {
  const project = fresh();
  git(project, "switch", "--quiet", "main");
  project.write({ "b.py": SECOND });
  commit(project);
  git(project, "switch", "--quiet", "topic");
  project.write({ "a.py": EDITED });
  commit(project);
  project.write({ "staged.py": FIRST, 'new/é "x"\n.py': FIRST });
  git(project, "add", "staged.py");
  const uncommitted = ['new/é "x"\n.py:first', "staged.py:first"];
  assert.deepEqual(await selected(project.root), ["a.py:first", ...uncommitted]);
  assert.deepEqual(await selected(project.root, "HEAD"), uncommitted);
  assert.deepEqual(await selected(project.root, "main", "a.py:second"), []);
});

test("a renamed file counts for its changes alone, whether or not git was told", async () => {
  const project = fresh();
  renameSync(project.file("a.py"), project.file("c.py"));
  project.write({ "c.py": EDITED });
  assert.deepEqual(await selected(project.root), ["c.py:first"]);
  commit(project);
  assert.deepEqual(await selected(project.root), ["c.py:first"]);
});

test("a project may lie below the top, and its earlier version need not parse", async () => {
  const files = { "lib/pyproject.toml": "", "lib/a.py": SOURCE, "lib/b.py": "def (", "c.py": "" };
  const project = onBranch(tempProject(files));
  git(project, "config", "diff.relative", "true");
  project.write({ "lib/a.py": EDITED, "lib/b.py": FIRST, "c.py": FIRST });
  assert.deepEqual(await selected(project.file("lib")), ["a.py:first", "b.py:first"]);
});

const scopeOf = (root: string, since: string) =>
  targetsToAnnotate(loadProject(root), root, ["."], { since });
const failure = (name: string) => (error) => error.reason?.name === name;

test("a branch without changes gets a note", () => {
  const { targets, problems, notes } = scopeOf(fresh().root, "main");
  assert.deepEqual([targets, problems, notes[0]?.name], [[], [], "nothing-changed"]);
});

test("a ref that names no one commit is refused, and is never an option or a command", () => {
  const project = fresh();
  const refs = ["nosuch", "", "--output=made", "--all", "main; touch made", "main..topic", "^main"];
  for (const ref of [...refs, "a.py", "main:a.py"])
    assert.throws(() => scopeOf(project.root, ref), failure("ref-unknown"), ref);
  assert.ok(!existsSync(project.file("made")));
});

test("a shallow clone and a folder outside git each say what is missing", () => {
  const project = fresh();
  project.write({ "a.py": EDITED });
  commit(project);
  const clone = tempFolder();
  const origin = pathToFileURL(project.root).href;
  git(project, "clone", "--quiet", "--depth", "1", "--no-single-branch", origin, clone);
  assert.throws(() => scopeOf(clone, "origin/main"), failure("no-merge-base"));
  rmSync(project.file(".git"), { recursive: true });
  assert.throws(() => scopeOf(project.root, "main"), failure("not-a-repository"));
});
