/** A tree large enough to be worked through in batches. */
import assert from "node:assert/strict";
import { it } from "node:test";
import { batchesOf } from "../../rewriter/jobs/annotate/batches.ts";
import { tempProject } from "../support/project.ts";

const WORDS = "words ".repeat(60_000);
const PADDING = `TEXT = "${WORDS}"\n`;
const NAMES = Array.from({ length: 10 }, (_, index) => `big/m${index}.py`);

function largeProject() {
  const entries = NAMES.map((path) => ({
    path,
    line: 2,
    func_name: "f",
    type_comments: ["(int) -> str"],
  }));
  return tempProject({
    ...Object.fromEntries(NAMES.map((path) => [path, `${PADDING}def f(a):\n    return str(a)\n`])),
    "big/m5_broken.py": "def f(:\n",
    "type_info.json": JSON.stringify(entries),
  });
}

it("divides a tree by its code, and keeps one of mostly docstrings whole", () => {
  const count = (text: string) => {
    const project = tempProject(Object.fromEntries(NAMES.map((path) => [path, text])));
    return batchesOf(NAMES.map((path) => ({ file: project.file(path) }))).length;
  };
  assert.deepEqual([count(PADDING), count(`"""${WORDS}"""\n`)], [4, 1]);
});

it("gives the same result on any number of threads, and goes on past a broken file", () => {
  const project = largeProject();
  const [one, three] = ["1", "3"].map((count) =>
    project.annotate("--checker", "none", "--json", "-j", count, "big"),
  );
  assert.equal(three?.stdout, one?.stdout);
  const { files, summary, messages } = JSON.parse(one?.stdout ?? "");
  assert.deepEqual(
    files.map(({ path }: { path: string }) => path),
    NAMES,
  );
  assert.equal(summary.annotations, 20);
  assert.deepEqual(
    messages.map(({ name, path }: Record<string, string>) => [name, path]),
    [["syntax-error", "big/m5_broken.py"]],
  );

  assert.equal(project.annotate("--checker", "none", "-wq", "big").status, 2);
  for (const path of NAMES)
    assert.equal(project.read(path), `${PADDING}def f(a: int) -> str:\n    return str(a)\n`);
});

it("reports once what stops every thread", () => {
  const { status, stderr } = largeProject().annotate(
    "--checker",
    "none",
    "--type-info",
    "absent.json",
    "big",
  );
  assert.equal(status, 2);
  assert.equal(stderr.match(/type-info-unreadable/g)?.length, 1);
});
