/** A project on which the commands print every JSON field that they have. */
import { succeeded } from "../support/cli.ts";
import { dedent, type TempProject, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

const FILES = {
  "pyproject.toml": '[tool.typewitness]\nplugins = ["plugin.mjs"]\nvariables = "all"\n',
  // The checker rejects its first candidate, and the others are the alternatives.
  "plugin.mjs": dedent`
    const candidates = ({ type }) => [type("object"), type("collections.abc.Sized")];
    export const plugin = {
      candidateHook: (name) => (name === "lib.size" ? (slot) => slot.parameter && candidates(slot) : undefined),
      annotationHook: (name) => (name === "lib.task" ? () => ({ effect: "forbids" }) : undefined),
    };
  `,
  "lib.py": dedent`
    LIMIT = 3

    def size(text):
        return len(text)

    def wrong(count: int) -> None:
        pass

    def totals():
        total = 0
        while True:
            total += yield total

    def task(function):
        return function

    @task
    def skipped(value):
        return value

    def unused(value, flag=False):
        return value.size

    def broken() -> int:
        return ""
  `,
  "app.py": "import lib\n\ndef main():\n    lib.wrong('')\n",
  "syntax.py": "x = 1\ndef (:\n",
  "test_lib.py": dedent`
    import unittest, app, lib

    class Test(unittest.TestCase):
        def test_all(self):
            app.main()
            lib.size("a")
            self.assertRaises(TypeError, lambda: lib.size(1))
            lib.skipped(1)
            totals = lib.totals()
            next(totals)
            totals.send(1)
  `,
};

export function recordedScenario(): TempProject {
  const project = tempProject(FILES);
  succeeded(project.annotate("run", "--", python(), "-B", "-m", "unittest", "test_lib"));
  return project;
}

/** Fields whose values are from a fixed set. */
const WORDS = /\.(status|kind|basis|how|source|severity)$/;

function fieldsOf(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value === "object" && value !== null)
    return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}.${key}`));
  const isWord = value === null || WORDS.test(path);
  return [`${path}: ${isWord ? value : typeof value}`];
}

/** Such as `.files[].path: string`. */
export function jsonFields(project: TempProject, command: string): string[] {
  const { stdout } = project.annotate(...command.split(" "));
  return [...new Set(fieldsOf(JSON.parse(stdout), ""))].sort();
}
