import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKERS, errorsOf, using } from "../checker/tools.ts";
import { tempProject } from "../support/project.ts";
import { CASES } from "./cases.ts";
import { departures, verifyOffers, writeAll } from "./harness.ts";

const cases = Object.entries(CASES);

for (const choice of CHECKERS) {
  test(`the repair loop, with ${choice}`, async (t) => {
    const project = tempProject({ "pyproject.toml": "" });
    for (const [name, { source, importer }] of cases) {
      project.write({ [`${name}.py`]: source });
      if (importer) project.write({ [`uses_${name}.py`]: importer.replace("CASE", name) });
    }
    const offers = Object.fromEntries(cases.map(([name, each]) => [`${name}.py`, each.offers]));
    const verdict = await using(project, { choice }, (checker) =>
      verifyOffers(project, offers, checker),
    );

    for (const [index, [name, each]] of cases.entries()) {
      await t.test(name.replaceAll("_", " "), () => {
        const expected = (choice === "pyright" && each.pyright) || each.expected;
        assert.deepEqual(departures(verdict.modules[index]), expected);
        assert.ok(verdict.modules[index].verified);
      });
    }
    await t.test("the errors share their rounds", () => {
      assert.ok(verdict.rounds <= 12, `${verdict.rounds} rounds`);
    });
    await t.test("a separate run afterwards finds only old errors", () => {
      const before = errorsOf(choice, project);
      writeAll(project, verdict);
      assert.ok(before.length > 0);
      const after = errorsOf(choice, project);
      for (const old of before) if (after.includes(old)) after.splice(after.indexOf(old), 1);
      assert.deepEqual(after, []);
    });
  });
}
