import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { test } from "node:test";
import { ANNOTATE } from "../support/cli.ts";
import { needs } from "../support/python.ts";
import { recorded, recordedGcd } from "../support/recorded.ts";
import { annotateInTerminal } from "../support/terminal.ts";

const GREEN = "\x1b[32m";
const CLEAR_LINE = "\r\x1b[K";

test("a terminal gets colour, and progress that is gone before the diff", () => {
  const { raw, ending } = annotateInTerminal(["--checker", "none", "."], [], {
    cwd: recordedGcd().root,
  });
  assert.equal(ending, 0);
  assert.ok(raw.includes(`${GREEN}+def gcd(a`));
  assert.ok(raw.includes("Inferring types"));
  assert.ok(raw.includes(`${CLEAR_LINE}\x1b[1m--- a/gcd.py`));
});

test("NO_COLOR turns colour off", () => {
  const options = { cwd: recordedGcd().root, env: { NO_COLOR: "1" } };
  const { raw } = annotateInTerminal(["--checker", "none", "."], [], options);
  assert.ok(raw.includes("\n+def gcd(a: int, b: int) -> int:"));
  assert.ok(raw.split("\x1b").every((part) => !/^\[[\d;]*m/.test(part)));
});

test("Ctrl-C while the checker works ends at once, and writes nothing", () => {
  const project = recordedGcd();
  const before = project.read("gcd.py");
  const { text, ending } = annotateInTerminal(["-w", "."], [["Verifying", "\x03"]], {
    cwd: project.root,
  });
  assert.equal(ending, -constants.signals.SIGINT);
  assert.doesNotMatch(text, /error|\bat /i);
  assert.equal(project.read("gcd.py"), before);
});

test("escape codes in a source file are shown, not obeyed", () => {
  const project = recorded({
    "drive.py": "def f(x):\n    return x + 1  # \x1b]0;title\x07\nf(1)\n",
  })();
  const { raw } = annotateInTerminal(["--checker", "none", "."], [], { cwd: project.root });
  assert.ok(raw.includes(String.raw`# \x1b]0;title\x07`));
});

test("a reader that closes the pipe causes no error, and the write still happens", () => {
  const project = recordedGcd();
  const script = 'set -o pipefail; "$@" | true';
  const { status, stderr } = project.run(
    "bash",
    "-c",
    script,
    "-",
    process.execPath,
    ANNOTATE,
    "-w",
    "--checker",
    "none",
    ".",
  );
  assert.equal(status, 0);
  assert.match(stderr, /^Grades: .*\nAdded 4 annotations to 1 file, not verified\.\n$/);
  assert.match(project.read("gcd.py"), /-> int/);
});

test("a full disk under stdout is an error", needs("/dev/full", existsSync("/dev/full")), () => {
  const command = [process.execPath, ANNOTATE, "--checker", "none", "."];
  const { status, stderr } = recordedGcd().run("bash", "-c", '"$@" > /dev/full', "-", ...command);
  assert.match(stderr, /no space left.*\[output-unwritable\]/);
  assert.equal(status, 2);
});

test("Ctrl-C ends inference that would never finish", () => {
  const project = recordedGcd();
  project.write({
    "pyproject.toml": '[tool.typewitness]\nplugins = ["./spin.mjs"]\n',
    "spin.mjs": `import { writeSync } from "node:fs";
      export default { typeHook() { writeSync(2, "spinning"); for (;;); } };`,
  });
  const { text, ending } = annotateInTerminal(["."], [["spinning", "\x03"]], { cwd: project.root });
  assert.equal(ending, -constants.signals.SIGINT);
  assert.doesNotMatch(text, /error/i);
});
