import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { run, succeeded } from "../support/cli.ts";
import { tempFolder } from "../support/project.ts";
import { python, venvAt } from "../support/python.ts";
import { assertDoesMainJob, freshCheckout } from "./main-job.ts";

test("the wheel builds from a clone, and does the main job with no Node on PATH", () => {
  const environment = venvAt(join(tempFolder(), "my env"));
  const pip = (...args: string[]) => succeeded(run([environment.python, "-m", "pip", ...args]));
  const wheels = tempFolder();
  succeeded(run([python(), "-m", "venv", environment.folder]));
  pip("wheel", "--no-deps", "--wheel-dir", wheels, freshCheckout());
  const [wheel] = readdirSync(wheels);
  assert.match(wheel, /^typewitness-.*-py3-none-any\.whl$/);
  pip("install", "--no-compile", join(wheels, wheel));

  assertDoesMainJob(environment.bin("annotate"), { PATH: dirname(environment.python) });
  succeeded(run([environment.python, "-c", "from typewitness import collect_types"]));
});
