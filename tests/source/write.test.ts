import assert from "node:assert/strict";
import {
  chmodSync,
  chownSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { dirname } from "node:path";
import { it } from "node:test";
import type { Failure } from "../../messages/message.ts";
import { writeBytes } from "../../rewriter/python/source/write.ts";
import { ANNOTATE, run } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";

function setUp(path = "m.py") {
  const project = tempProject({ "m.py": "old\n" });
  const module = { file: project.file(path), path, bytes: readFileSync(project.file("m.py")) };
  const refuses = (name: string) =>
    assert.throws(
      () => writeBytes(module, Buffer.from("new\n")),
      ({ reason }: Failure) => reason.name === name,
    );
  return { project, module, refuses };
}

it("replaces the file, keeping its mode and owner", () => {
  const { project, module } = setUp();
  if (process.getuid?.() === 0) chownSync(module.file, 1234, 5678);
  chmodSync(module.file, 0o2751);
  const before = statSync(module.file);
  writeBytes(module, Buffer.from("new\n"));
  const after = statSync(module.file);
  assert.equal(project.read("m.py"), "new\n");
  assert.deepEqual([after.mode, after.uid, after.gid], [before.mode, before.uid, before.gid]);
  assert.notEqual(after.ino, before.ino);
  assert.deepEqual(readdirSync(project.root), ["m.py"]);
});

it("writes through a symbolic link", () => {
  const { project, module } = setUp("link.py");
  symlinkSync("m.py", module.file);
  writeBytes(module, Buffer.from("new\n"));
  assert.ok(lstatSync(module.file).isSymbolicLink());
  assert.equal(project.read("m.py"), "new\n");
});

it("refuses a file that changed or went after it was read", () => {
  const { project, module, refuses } = setUp();
  project.write({ "m.py": "odd\n" });
  refuses("file-changed");
  assert.equal(project.read("m.py"), "odd\n");
  rmSync(module.file);
  refuses("file-changed");
  assert.deepEqual(readdirSync(project.root), []);
});

it("refuses a file that the user may not write to, in a folder that they may", () => {
  const { project, module } = setUp();
  chmodSync(module.file, 0o444);
  chmodSync(project.root, 0o777);
  chmodSync(dirname(project.root), 0o755);
  const asNobody = `
    import { writeBytes } from ${JSON.stringify(import.meta.resolve("../../rewriter/python/source/write.ts"))};
    if (process.getuid() === 0) process.setuid(65534);
    writeBytes({ file: process.argv[1], path: "m.py", bytes: Buffer.from("old\\n") }, Buffer.from("new\\n"));`;
  const { stderr } = run([
    process.execPath,
    "--import",
    "tsx",
    "--input-type=module",
    "-e",
    asNobody,
    module.file,
  ]);
  assert.match(stderr, /cannot write the file: permission denied/);
  assert.equal(project.read("m.py"), "old\n");
});

it("leaves the file whole when only part of the new text fits", () => {
  const text = `def f(a): pass\n${"# padding\n".repeat(2000)}`;
  const project = tempProject({ "m.py": text });
  const limited = ["sh", "-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, ANNOTATE];
  const { status, stderr } = project.run(...limited, "-aw", "--checker", "none", "m.py");
  assert.match(stderr, /file too large.*\[file-unwritable\]/);
  assert.equal(status, 2);
  assert.equal(project.read("m.py"), text);
  assert.deepEqual(readdirSync(project.root), [".typewitness", "m.py"]);
});
