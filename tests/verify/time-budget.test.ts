import assert from "node:assert/strict";
import { test } from "node:test";
import { TimeBudget } from "../../rewriter/verify/time-budget.ts";
import { errorsOf, using } from "../checker/tools.ts";
import { tempProject } from "../support/project.ts";
import { departures, verifyOffers, writeAll } from "./harness.ts";

/** Runs out after so many checks, whatever the machine's speed. */
class CountedBudget extends TimeBudget {
  #left: number;

  constructor(checks: number) {
    super(1000);
    this.#left = checks;
  }

  override async within<Result>(check: () => Promise<Result>) {
    return this.#left-- > 0 ? check() : undefined;
  }
}

test("a check that outlasts the budget is given up", async () => {
  assert.equal(await new TimeBudget(0.01).within(() => new Promise(() => {})), undefined);
  assert.equal(await new TimeBudget().within(async () => "done"), "done");
});

for (const [checks, expected] of [
  [1, ["fine.py", "base.py", "faulty.py"]],
  [2, ["base.py", "faulty.py"]],
] as const) {
  test(`after ${checks} checks, only what is verified is kept`, async () => {
    const project = tempProject({
      "fine.py": "def f(x):\n    return x\n",
      "base.py": "def f(x):\n    return x\n",
      "faulty.py": "import base\ndef f(x):\n    return x\nbase.f('')\n",
    });
    const paths = ["fine.py", "base.py", "faulty.py"];
    const offers = Object.fromEntries(paths.map((path) => [path, { "f:x": "int" }]));
    const verdict = await using(project, { choice: "mypy" }, (checker) =>
      verifyOffers(project, offers, checker, {}, new CountedBudget(checks)),
    );
    const bare = verdict.modules.filter((module) => departures(module)["f:x"] === "withheld");
    assert.deepEqual(
      bare.map(({ plan }) => plan.module.path),
      expected,
    );
    assert.equal(bare[0].slots[0].rejected[0].reason.name, "time-budget");
    assert.deepEqual(
      verdict.messages.map(({ name }) => name),
      ["time-budget"],
    );
    writeAll(project, verdict);
    assert.deepEqual(errorsOf("mypy", project), []);
  });
}
