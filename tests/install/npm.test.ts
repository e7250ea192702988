import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../../project/installation.ts";
import { run, succeeded } from "../support/cli.ts";
import { tempFolder, tempProject } from "../support/project.ts";
import { assertDoesMainJob, freshCheckout } from "./main-job.ts";

/** Offers the SQLite binary of this checkout as a prebuilt one, which saves minutes of compiling. */
function prebuilds(): string {
  const sqlite = join(packageRoot, "node_modules", "better-sqlite3");
  const { version } = JSON.parse(readFileSync(join(sqlite, "package.json"), "utf8"));
  const folder = tempFolder();
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  succeeded(
    run(["tar", "-czf", join(folder, name), "-C", sqlite, "build/Release/better_sqlite3.node"]),
  );
  return folder;
}

const env = {
  npm_config_better_sqlite3_local_prebuilds: prebuilds(),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};
const npm = (cwd: string, ...args: string[]) => succeeded(run(["npm", ...args], { cwd, env }));

test("the packed tarball installs globally, and does the main job", () => {
  const checkout = freshCheckout();
  symlinkSync(join(packageRoot, "node_modules"), join(checkout, "node_modules"));
  const tarball = join(checkout, npm(checkout, "pack", "--silent").stdout.trim());
  assert.doesNotMatch(run(["tar", "-tzf", tarball]).stdout, /__pycache__|samples/);
  const prefix = tempFolder();
  npm(prefix, "install", "--global", "--prefix", prefix, tarball);
  assertDoesMainJob(join(prefix, "bin", "annotate"));
});

test("a git URL installs into a project, and does the main job", () => {
  const cwd = freshCheckout();
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Test"]]) {
    succeeded(run(["git", ...args], { cwd }));
  }
  const user = tempProject({ "package.json": "{}" });
  npm(user.root, "install", `git+${pathToFileURL(cwd)}`);
  assertDoesMainJob(user.file("node_modules/.bin/typewitness"));
});
