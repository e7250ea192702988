import assert from "node:assert/strict";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { run, succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { assertDoesMainJob, freshCheckout } from "./main-job.ts";

const ADDON = join("node_modules", "better-sqlite3", "build", "Release", "better_sqlite3.node");

test("the packed tarball installs outside the checkout, and does the main job", () => {
  const checkout = freshCheckout();
  symlinkSync(join(packageRoot, "node_modules"), join(checkout, "node_modules"));
  const packed = succeeded(run(["npm", "pack", "--silent"], { cwd: checkout })).stdout;
  const tarball = join(checkout, packed.trim());
  assert.doesNotMatch(run(["tar", "-tzf", tarball]).stdout, /__pycache__|samples/);

  // Compiling SQLite again would take minutes, and prove nothing about this package.
  const user = tempProject({ "package.json": "{}" });
  succeeded(
    user.run("npm", "install", "--ignore-scripts", "--prefer-offline", "--no-audit", tarball),
  );
  cpSync(join(packageRoot, ADDON), user.file(ADDON));

  assertDoesMainJob(user.file("node_modules/.bin/annotate"));
  assert.match(
    user.run(user.file("node_modules/.bin/typewitness"), "--version").stdout,
    /^\d+\.\d+\.\d+\n$/,
  );
});
