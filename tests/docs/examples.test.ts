import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";
import { parse } from "smol-toml";
import { programFor } from "../../cli/program.ts";
import { parseSettings } from "../../project/schema.ts";
import { ANNOTATE, run } from "../support/cli.ts";
import { tempFolder } from "../support/project.ts";
import { venv } from "../support/python.ts";
import { recordedShop } from "../support/recorded.ts";
import { blocksIn, PAGES } from "./pages.ts";

const bin = tempFolder();
symlinkSync(ANNOTATE, join(bin, "annotate"));

/** A line that is only `...` stands for any lines; within a line, for any text. */
function patternOf(expected: string): RegExp {
  const escaped = expected.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const source = escaped.replace(/^\\\.\\\.\\\.\n/gm, "(?:.*\n)*?").replaceAll("\\.\\.\\.", ".*");
  return new RegExp(`^${source}$`);
}

for (const { path, text } of PAGES) {
  for (const session of blocksIn(text, "console")) {
    test(`${path}: ${session.split("\n", 1)}`, () => {
      const cwd = recordedShop().root;
      const PATH = [bin, dirname(venv(["pytest"]).python), process.env.PATH].join(delimiter);
      for (const step of session.split(/^\$ /m).slice(1)) {
        const [, command, expected] = /^(.*)\n([\s\S]*)/.exec(step);
        const { stdout, status } = run(["bash", "-c", `exec 2>&1; ${command}`], {
          cwd,
          env: { PATH, VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined },
        });
        assert.match(stdout, patternOf(expected));
        assert.ok(status === 0 || (status === 1 && /^annotate check/.test(command)), stdout);
      }
    });
  }
}

test("the flags of every other example exist, and take those values", async () => {
  const lines = PAGES.flatMap(({ text }) => blocksIn(text, "sh", "yaml")).flatMap(
    (block) => block.match(/(?<=^|: |&& )annotate [^#>|&\n\\]*/gm) ?? [],
  );
  assert.ok(lines.length > 5);
  for (const line of lines) {
    const args = line
      .replace(/\$\{\{.*?\}\}/g, "1")
      .replace(/'[^']*'/g, "quoted")
      .trim()
      .split(/\s+/)
      .slice(1);
    const program = await programFor(args);
    for (const command of [program, ...program.commands]) command.action(() => {});
    await assert.doesNotReject(program.parseAsync(args, { from: "user" }), line);
  }
});

test("every example of settings is valid", () => {
  const tables = PAGES.flatMap(({ text }) => blocksIn(text, "toml")).flatMap(
    (block) => parse(block).tool?.typewitness ?? [],
  );
  assert.ok(tables.length > 0);
  for (const table of tables) assert.doesNotThrow(() => parseSettings(table));
});
