import assert from "node:assert/strict";
import { test } from "node:test";
import { loadProject } from "../../project/project.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { slotsNear, type Unit } from "../../rewriter/verify/probes.ts";
import type { Problem } from "../../rewriter/verify/problems.ts";
import { functionOf, Selection } from "../../rewriter/verify/selection.ts";
import { dedent, tempProject } from "../support/project.ts";

test("the search starts with what an error and its function name, in any module", async () => {
  const project = tempProject({
    "near.py": dedent`
      def unrelated(a=1): pass
      def failing(b=1):
          helper()
    `,
    "far.py": dedent`
      def stranger(c=1): pass
      def wrap(d=1): pass
      @wrap
      def helper(e=1): pass
      def quoted(f=1): pass
    `,
  });
  const workspace = await openWorkspace(loadProject(project.root, {}));
  const modules = ["near.py", "far.py"].map((path) => workspace.loader.open(project.file(path)));
  const planner = workspace.plannerFor(modules);
  const selection = new Selection(
    modules.map((module) => planner.plan(module)),
    () => false,
  );
  const problem = {
    module: modules[0],
    start: modules[0]?.text.indexOf("helper"),
    complaint: { message: 'Bad argument in function "quoted"' },
  } as Problem;

  const names = (units: readonly Unit[]) =>
    units.map(([state]) => state && functionOf(state)?.name);
  const { named, local, remote } = slotsNear(selection, problem, []);
  assert.deepEqual(names(named), ["failing", "wrap", "quoted", "helper"]);
  assert.deepEqual([names(local), names(remote)], [["unrelated"], ["stranger"]]);
});
