/** `-w --test`, `undo`, and writes that are stopped or killed. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, watch } from "node:fs";
import { test } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import { ANNOTATE, cleanEnvironment, succeeded } from "../support/cli.ts";
import { copyOf, dedent, type TempProject, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

const FILES = {
  "pyproject.toml": '[tool.typewitness]\nchecker = "none"\n',
  "app/__init__.py": "",
  "app/prices.py":
    "def net(gross):\n    return gross - 1\n\n\ndef tax(rate):\n    return rate * 2\n",
  "app/names.py": Buffer.from(
    "# coding: latin-1\r\ndef caf\xe9(name):\r\n    return name.upper()\r\n",
    "latin1",
  ),
  "app/stock.py":
    "def left(count):\n    return count - 1\n\n\ndef sold(count):\n    return count + 1\n",
  "drive.py":
    "from app import names, prices, stock\nprices.net(1), prices.tax(1), names.café('a'), stock.left(1), stock.sold(1)\n",
  // It is not recorded, and reads in a way that no source shows.
  "check.py": dedent`
    import os, sys, time
    from app import prices, stock
    for name in sys.argv[1:]:
        if name == "hang":
            open("hanging", "w").write(str(os.getpid()))
            time.sleep(60)
        assert not eval(name + ".__anno" + "tations__"), name
  `,
};
const SOURCES = ["app/names.py", "app/prices.py", "app/stock.py"];

const recorded = tempProject(FILES);
succeeded(recorded.annotate("run", "--", python(), "-B", "drive.py"));

const bytesOf = (project: TempProject) => SOURCES.map((path) => readFileSync(project.file(path)));
const ORIGINAL = bytesOf(recorded);
const check = (...names: string[]) => `"${python()}" check.py ${names.join(" ")}`;

function start(project: TempProject, ...args: string[]) {
  const child = spawn(process.execPath, [ANNOTATE, ...args], {
    cwd: project.root,
    env: cleanEnvironment(),
    stdio: ["ignore", "ignore", "pipe"],
  });
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  return { child, ended: once(child, "close").then(([, signal]) => ({ signal, stderr })) };
}

async function startHanging(project: TempProject) {
  const started = start(project, "-w", "--test", check("hang"), "app");
  while (!existsSync(project.file("hanging")) || !project.read("hanging")) {
    assert.equal(started.child.exitCode, null);
    await delay(20);
  }
  assert.notDeepEqual(bytesOf(project), ORIGINAL);
  return started;
}

test("undo restores the last write byte for byte, once", () => {
  const project = copyOf(recorded.root);
  assert.match(project.annotate("undo").stderr, /nothing-to-undo/);
  succeeded(project.annotate("-w", "app"));
  assert.notDeepEqual(bytesOf(project), ORIGINAL);
  succeeded(project.annotate("-w", "app"));
  assert.match(succeeded(project.annotate("undo")).stderr, /Restored 3 files/);
  assert.deepEqual(bytesOf(project), ORIGINAL);
  assert.equal(project.annotate("undo").status, 2);
});

test("undo refuses a file that was edited, restores the rest, and can be tried again", () => {
  const project = copyOf(recorded.root);
  succeeded(project.annotate("-w", "app"));
  const written = project.read("app/prices.py");
  project.write({ "app/prices.py": `${written}# mine\n` });
  const { status, stderr } = project.annotate("undo");
  assert.equal(status, 2);
  assert.match(stderr, /prices.py: .*edited-since-write/);
  assert.deepEqual(bytesOf(project), ORIGINAL.with(1, Buffer.from(`${written}# mine\n`)));
  project.write({ "app/prices.py": written });
  succeeded(project.annotate("undo"));
  assert.deepEqual(bytesOf(project), ORIGINAL);
});

test("undo takes back a conversion, and follows no log out of the project", () => {
  const text = "def f(x):\n    # type: (int) -> int\n    return x\n";
  const project = tempProject({ "pyproject.toml": "", "m.py": text });
  succeeded(project.annotate("convert", "-w", "m.py"));
  const log = project.read(".typewitness/last-write.json");
  succeeded(project.annotate("undo"));
  assert.equal(project.read("m.py"), text);
  project.write({ ".typewitness/last-write.json": log.replace('"m.py"', '"../m.py"') });
  assert.match(project.annotate("undo").stderr, /outside the project.*undo-unavailable/);
});

test("--test takes back only the functions that make it fail, and says why", () => {
  const project = copyOf(recorded.root);
  const args = ["-w", "--json", "--test", check("prices.tax", "stock.left"), "app"];
  const { files, messages } = JSON.parse(succeeded(project.annotate(...args)).stdout);
  const bare = files.flatMap(({ slots }) => slots.filter(({ status }) => status !== "ready"));
  assert.deepEqual(
    bare.map(({ slot, reason }) => `${slot} ${reason.name}`),
    ["tax:rate", "tax:return", "left:count", "left:return"].map(
      (it) => `${it} annotations-break-test`,
    ),
  );
  assert.match(messages[0].text, /^tax is left as it was.*AssertionError: prices.tax$/);
  assert.match(project.read("app/prices.py"), /net\(gross: .*\n[\s\S]*tax\(rate\):/);
  succeeded(project.run(python(), "-B", "check.py", "prices.tax", "stock.left"));

  const written = bytesOf(project);
  succeeded(project.annotate(...args));
  assert.deepEqual(bytesOf(project), written);
  succeeded(project.annotate("undo"));
  assert.deepEqual(bytesOf(project), ORIGINAL);
});

test("--test writes nothing where the test fails anyway, and needs a write", () => {
  const project = copyOf(recorded.root);
  const { status, stderr } = project.annotate("-w", "--test", check("missing"), "app");
  assert.equal(status, 2);
  assert.match(stderr, /NameError.*test-fails-already/);
  assert.deepEqual(bytesOf(project), ORIGINAL);
  assert.match(project.annotate("--test", check(), "app").stderr, /add -w or -i/);
});

const signals = {
  skip: process.platform === "win32" && "SKIPPED: Windows has no signals to catch",
};

test("Ctrl-C during the test takes everything back", signals, async () => {
  const project = copyOf(recorded.root);
  const { child, ended } = await startHanging(project);
  child.kill("SIGINT");
  const { signal, stderr } = await ended;
  assert.equal(signal, "SIGINT");
  assert.match(stderr, /Nothing is written.*test-interrupted/);
  assert.deepEqual(bytesOf(project), ORIGINAL);
});

test("a trial is left alone while it runs, and taken back by the command after a kill", async () => {
  const project = copyOf(recorded.root);
  const { child, ended } = await startHanging(project);
  succeeded(project.annotate("explain", "app/prices.py"));
  assert.notDeepEqual(bytesOf(project), ORIGINAL);
  child.kill("SIGKILL");
  await ended;
  process.kill(Number(project.read("hanging")));
  project.write({ [`app/.typewitness-${child.pid}-1.tmp`]: "" });
  assert.match(succeeded(project.annotate("explain", "app/prices.py")).stderr, /test-interrupted/);
  assert.deepEqual(bytesOf(project), ORIGINAL);
  assert.deepEqual(
    readdirSync(project.file("app")).filter((name) => name.endsWith(".tmp")),
    [],
  );
});

for (const sent of ["SIGINT", "SIGKILL"] as const) {
  test(
    `after ${sent} in the middle of a write, what was written is told and can be undone`,
    signals,
    async () => {
      const text = "def f(x):\n    return x\n";
      const paths = Array.from({ length: 300 }, (_, index) => `many/m${index}.py`);
      const project = tempProject({
        "pyproject.toml": "",
        ...Object.fromEntries(paths.map((path) => [path, text])),
      });
      const { child, ended } = start(project, "-wqa", "--checker", "none", "many");
      const watcher = watch(
        project.file("many"),
        (_, name) => name?.endsWith(".py") && child.kill(sent),
      );
      const { signal, stderr } = await ended;
      watcher.close();
      assert.equal(signal, sent);
      const written = paths.filter((path) => project.read(path) !== text);
      const undone = succeeded(project.annotate("undo"));
      if (written.length < paths.length)
        assert.match(
          stderr + undone.stderr,
          new RegExp(`after (writing )?${written.length} of (its )?300 files`),
        );
      assert.deepEqual(
        paths.filter((path) => project.read(path) !== text),
        [],
      );
      assert.equal(readdirSync(project.file("many")).length, paths.length);
    },
  );
}
