/** A checker that cannot do its job ends the command with 2, and nothing is written. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { ANNOTATE, cleanEnvironment } from "../support/cli.ts";
import { type Files, tempProject } from "../support/project.ts";
import { recorded } from "../support/recorded.ts";
import { using, withMypy } from "./tools.ts";

const SOURCE = "def double(x):\n    return x * 2\n";
const copy = recorded({ "lib.py": SOURCE, "drive.py": "import lib\nlib.double(1)\n" });
const plugin = (code: string) => ({
  "mypy.ini": "[mypy]\nplugins = plugin.py\n",
  "plugin.py": code,
});
const HANGS = plugin(
  "import os, time\nwith open('new', 'w') as f: f.write(str(os.getpid()))\nos.rename('new', 'pid')\ntime.sleep(600)\n",
);

const FAULTS: [title: string, files: Files, flags: string[], words: RegExp][] = [
  ["is missing", {}, ["--mypy", "./no-such-mypy"], /no-such-mypy.*\[checker-missing\]/s],
  [
    "crashes",
    plugin("def plugin(v):\n    raise OSError('out of luck')\n"),
    [],
    /out of luck.*\[checker-failed\]/s,
  ],
  ["is killed", plugin("import os\nos.kill(os.getpid(), 9)\n"), [], /SIGKILL.*\[checker-failed\]/s],
  ["hangs", HANGS, ["--checker-timeout", "2"], /within 2 s.*\[checker-timeout\]/s],
  [
    "lacks a plugin",
    { "mypy.ini": "[mypy]\nplugins = nowhere\n" },
    [],
    /nowhere.*\[checker-config\]/s,
  ],
  [
    "rejects mypy.ini",
    { "mypy.ini": "[mypy]\nstrict = maybe\n" },
    [],
    /maybe.*\[checker-config\]/s,
  ],
  [
    "rejects pyrightconfig.json",
    { "pyrightconfig.json": "{ nope" },
    [],
    /pyrightconfig.*\[checker-config\]/s,
  ],
];

for (const [title, files, flags, words] of FAULTS) {
  test(`a checker that ${title}`, () => {
    const project = copy();
    project.write(files);
    const { status, stdout, stderr } = project.annotate(
      "-w",
      "--python",
      withMypy().python,
      ...flags,
      "lib.py",
    );
    assert.match(stderr, words);
    assert.deepEqual([status, stdout, project.read("lib.py")], [2, "", SOURCE]);
  });
}

test("a pyright that crashes is quoted", async () => {
  const pyrightFolder = tempProject({
    "package.json": '{"version": "0"}',
    "langserver.index.js": 'console.error("out of luck"); process.exit(3);',
  }).root;
  const project = tempProject({ "lib.py": SOURCE });
  await using(project, { choice: "pyright", pyrightFolder }, async (checker) => {
    await checker.headStart([project.file("lib.py")]);
    await assert.rejects(checker.check([project.file("lib.py")]), /status 3:\nout of luck/);
  });
});

for (const signal of ["SIGINT", "SIGKILL"] as const) {
  test(`mypy does not outlive a ${signal}`, { timeout: 120_000 }, async (t) => {
    const project = copy();
    project.write(HANGS);
    const args = [ANNOTATE, "-w", "--python", withMypy().python, "lib.py"];
    const child = spawn(process.execPath, args, { cwd: project.root, env: cleanEnvironment() });
    const pause = () => sleep(50, undefined, { signal: t.signal });
    while (!existsSync(project.file("pid"))) await pause();
    child.kill(signal);
    await once(child, "close");
    const state = () => project.run("ps", "-o", "stat=", "-p", project.read("pid")).stdout.trim();
    while (/^[^Z]/.test(state())) await pause();
    assert.equal(project.read("lib.py"), SOURCE);
  });
}
