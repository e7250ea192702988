/** `annotate run` as a command: what it passes on, and what it says when something is wrong. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { ANNOTATE, annotate, cleanEnvironment, succeeded } from "../support/cli.ts";
import { dedent, type TempProject, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";
import { observationsIn } from "./record.ts";
import { seenIn } from "./seen.ts";

const LIBRARY = { "pyproject.toml": "", "lib.py": "def f(x): return x\n" };
const calling = (argument: string) => [python(), "-c", `import lib; lib.f(${argument})`];
const recordedF = (project: TempProject) => seenIn(observationsIn(project), "lib.py").f;

/** Starts a run in a process group of its own, and waits for the program's first output. */
async function started(project: TempProject, code: string) {
  const args = [ANNOTATE, "run", "-q", "--", python(), "-uc", code];
  const child = spawn(process.execPath, args, {
    cwd: project.root,
    env: cleanEnvironment(),
    detached: true,
  });
  let stdout = "";
  child.stdout.on("data", (data) => {
    stdout += data;
  });
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, stdout }));
  await once(child.stdout, "data");
  return { child, pid: child.pid as number, ended };
}

test("passes on stdio, flags and the exit status, and sums up on stderr", () => {
  const project = tempProject(LIBRARY);
  const code = "import lib, sys; print(lib.f(input()), sys.argv[1:]); sys.exit(7)";
  const args = ["run", python(), "-c", code, "--help", "--fresh"];
  const { status, stdout, stderr } = annotate(args, { cwd: project.root, input: "in\n" });
  assert.deepEqual([status, stdout], [7, "in ['--help', '--fresh']\n"]);
  assert.match(stderr, /^Recorded 1 function in 1 file to \.typewitness\/observations\.sqlite\./);
  assert.deepEqual(readdirSync(project.file(".typewitness")), [
    ".gitignore",
    "observations.sqlite",
  ]);
});

test("runs accumulate until one is fresh and records something", () => {
  const project = tempProject(LIBRARY);
  succeeded(project.annotate("run", ...calling("1")));
  succeeded(project.annotate("run", ...calling("'a'")));
  project.annotate("run", "--fresh", "no-such-command");
  project.annotate("run", "--fresh", python(), "-c", "pass");
  assert.equal(recordedF(project), "(x: int | str) -> int | str");
  succeeded(project.annotate("run", "--fresh", ...calling("1.0")));
  assert.equal(recordedF(project), "(x: float) -> float");
});

test("--db moves the store", () => {
  const project = tempProject(LIBRARY);
  succeeded(project.annotate("run", "--db", "out/shard.db", ...calling("1")));
  assert.deepEqual(readdirSync(project.file("out")), ["shard.db"]);
  assert.equal(existsSync(project.file(".typewitness")), false);
});

for (const [command, status, name] of [
  [["no-such-command"], 2, "command-not-found"],
  [["./lib.py"], 2, "command-not-found"],
  [["sh", "-c", "exit 3"], 3, "no-python-started"],
  [[python(), "-I", "-c", "pass"], 0, "no-python-started"],
  [[python(), "-c", "pass"], 0, "nothing-recorded"],
] as const) {
  test(`${command.join(" ").replace(python(), "python")} gives ${name}`, () => {
    const finished = tempProject(LIBRARY).annotate("run", "--", ...command);
    assert.equal(finished.status, status);
    assert.match(finished.stderr, new RegExp(`^.*\\[${name}\\]\\n  \\S.*\\n$`));
  });
}

const COUNTS_INTERRUPTS = dedent`
  import lib, signal, time
  got = []
  signal.signal(signal.SIGINT, lambda *_: got.append(lib.f(1)))
  print("ready")
  while not got: time.sleep(0.01)
  time.sleep(0.5)
  print(len(got))
`;

for (const [target, sign] of [
  ["the whole group, as by Ctrl-C,", -1],
  ["`annotate` alone", 1],
] as const) {
  test(`an interrupt sent to ${target} reaches the program once`, async () => {
    const project = tempProject(LIBRARY);
    const { pid, ended } = await started(project, COUNTS_INTERRUPTS);
    process.kill(sign * pid, "SIGINT");
    assert.deepEqual(await ended, { status: 0, signal: null, stdout: "ready\n1\n" });
    assert.equal(recordedF(project), "(x: int) -> int");
  });
}

for (const [signal, sign] of [
  ["SIGTERM", 1],
  ["SIGKILL", -1],
] as const) {
  test(`${signal} ends the run alike, and loses nothing`, async () => {
    const project = tempProject(LIBRARY);
    const { pid, ended } = await started(project, "import lib; print(lib.f(1)); input()");
    process.kill(sign * pid, signal);
    assert.equal((await ended).signal, signal);
    assert.equal(recordedF(project), "(x: int) -> int");
  });
}

test("a server is read while it runs, beside another run", async () => {
  const project = tempProject(LIBRARY);
  const server = await started(project, "import lib; print(lib.f(1)); lib.f(input())");
  assert.equal(recordedF(project), "(x: int) -> int");
  succeeded(project.annotate("run", ...calling("1.0")));
  server.child.stdin.end("request\n");
  assert.equal((await server.ended).status, 0);
  assert.equal(recordedF(project), "(x: float | int | str) -> float | int | str");
  assert.deepEqual(readdirSync(project.file(".typewitness")), [
    ".gitignore",
    "observations.sqlite",
  ]);
});
