import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { assertOnlyAnnotationsChanged } from "../../rewriter/emit/edit/guard.ts";
import { readCases } from "./case-files.ts";
import { assertImports, openProject } from "./harness.ts";

const folder = fileURLToPath(new URL("cases", import.meta.url));

for (const file of readdirSync(folder)) {
  describe(file, () => {
    for (const { name, settings: changes, types, files, path, result, update } of readCases(
      join(folder, file),
    )) {
      test(name, () => {
        const { project, settings, open, rewrite } = openProject(files, changes);
        const { text, refused, written } = rewrite(path, types);
        const refusals = refused.map(
          ({ proposal, reason }) => `!! ${proposal.slot.label} ${reason.name}\n`,
        );
        if (process.env.UPDATE_CASES) update(text + refusals.join(""));
        else assert.equal(text + refusals.join(""), result);

        assertOnlyAnnotationsChanged(open(path), text, settings.targetVersion);
        const bare = (code = "") => code.replace(/[\s,()]/g, "");
        for (const { spans, text: annotation } of written)
          assert.equal(bare(text.slice(spans[0]?.start, spans[0]?.end)), bare(annotation));
        assertImports(project, path, text, settings.targetVersion);
      });
    }
  });
}
