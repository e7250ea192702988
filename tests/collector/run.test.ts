/** `annotate run` as a command: what it passes on, and what it says when something is wrong. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { shimFolder } from "../../project/installation.ts";
import { ANNOTATE, annotate, cleanEnvironment, run, succeeded } from "../support/cli.ts";
import { dedent, type TempProject, tempProject } from "../support/project.ts";
import { python, venv } from "../support/python.ts";
import { observationsIn, storeOf } from "./record.ts";
import { seenIn } from "./seen.ts";

const LIBRARY = { "pyproject.toml": "", "lib.py": "def f(x): return x\n" };
const calling = (argument: string) => [python(), "-c", `import lib; lib.f(${argument})`];
const recordedF = (project: TempProject) => seenIn(observationsIn(project), "lib.py").f;

/** Starts a run in a process group of its own, and waits for the program's first output. */
async function started(project: TempProject, code: string, ...flags: string[]) {
  const args = [ANNOTATE, "run", "-q", ...flags, "--", python(), "-uc", code];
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
  [["./pyproject.toml"], 2, "command-not-found"],
  [["missing.py"], 2, "command-not-found"],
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

describe("the active environment's Python runs", () => {
  const files = {
    ...LIBRARY,
    "main.py": "import lib, sys\nprint(lib.f(sys.prefix), sys.argv[1:])\n",
  };
  const { folder } = venv([]);

  for (const words of [["-m", "main"], ["--", "-m", "main"], ["main.py"], ["./main.py"]]) {
    test(words.join(" "), () => {
      const project = tempProject(files);
      const options = { cwd: project.root, env: { VIRTUAL_ENV: folder } };
      const { stdout } = succeeded(annotate(["run", "-q", ...words, "-q", "-m", "x"], options));
      assert.equal(stdout, `${folder} ['-q', '-m', 'x']\n`);
      assert.equal(recordedF(project), "(x: str) -> str");
    });
  }

  test("or else the project's, or none", () => {
    const project = tempProject(files);
    const env = { VIRTUAL_ENV: undefined, CONDA_PREFIX: undefined, PATH: project.root };
    const ran = () => annotate(["run", "main.py"], { cwd: project.root, env });
    assert.match(ran().stderr, /No Python was found.*\[command-not-found\]/);
    symlinkSync(folder, project.file(".venv"));
    assert.equal(ran().stdout, `${project.file(".venv")} []\n`);
  });
});

test("a file in a home folder behind a symbolic link does not claim the projects below it", () => {
  const home = tempProject({
    "real/pyproject.toml": "",
    "real/app/main.py": "def f(): pass\nf()\n",
  });
  symlinkSync(home.file("real"), home.file("link"));
  for (const variable of ["HOME", "TMPDIR"]) {
    const env = { [variable]: home.file("link"), PYTHONPATH: shimFolder };
    const options = { cwd: home.file("link/app"), env };
    const collect = "import typewitness\nwith typewitness.collect(): import main";
    for (const command of [
      [process.execPath, ANNOTATE, "run", python(), "main.py"],
      [python(), "-Bc", collect],
    ]) {
      succeeded(run(command, options));
      assert.equal(existsSync(home.file("real/.typewitness")), false);
      rmSync(home.file("real/app/.typewitness"), { recursive: true });
    }
  }
});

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

test("a fresh run beside another takes nothing from it", async () => {
  const project = tempProject(LIBRARY);
  const waits = "import os, time\nprint()\nwhile not os.path.exists('go'): time.sleep(0.01)\n";
  const fresh = await started(project, `${waits}import lib; lib.f(1.0)`, "--fresh");
  const other = await started(project, "import lib; print(lib.f(1)); input()");
  while (!existsSync(storeOf(project))) await setTimeout(20);
  project.write({ go: "" });
  await fresh.ended;
  other.child.stdin.end("\n");
  await other.ended;
  assert.equal(recordedF(project), "(x: float | int) -> float | int");
});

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
