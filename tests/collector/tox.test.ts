/** tox clears the environment, and each generation has other ways to be told what to keep. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { needsPython, venv } from "../support/python.ts";
import { record } from "./record.ts";
import { seenIn } from "./seen.ts";

const COMMON = "[tox]\nskipsdist = true\n[testenv]\ncommands = python main.py\n";
const TOML = 'skip_install = true\npass_env = ["MINE"]\ncommands = [["python", "main.py"]]\n';
const SETUPS = {
  passenv: { "tox.ini": `${COMMON}passenv = MINE\n` },
  pass_env: { "tox.ini": `${COMMON}pass_env = MINE\n` },
  "an environment's own variables": {
    "tox.ini": `${COMMON}[testenv:py]\npassenv = MINE\nsetenv = PYTHONPATH = {toxinidir}/extra\n`,
    "extra/wanted.py": "",
    "main.py": "import lib, os, wanted\nlib.f(os.environ['MINE'])\n",
  },
  "pyproject.toml": { "pyproject.toml": `[tool.tox.env_run_base]\n${TOML}` },
  "tox.toml": { "tox.toml": `[env_run_base]\n${TOML}` },
};

/** `-E` is how pipx starts it. */
const CASES: [release: string, setup: keyof typeof SETUPS, flags?: string[]][] = [
  ["tox==4.4.12", "passenv"],
  ["tox==4.4.12", "an environment's own variables"],
  ["tox==4.23.2", "passenv"],
  ["tox==4.23.2", "passenv", ["-E"]],
  ["tox==4.23.2", "pass_env", ["-E"]],
  ["tox", "an environment's own variables"],
  ["tox", "pyproject.toml", ["-E"]],
  ["tox", "tox.toml"],
];

for (const [release, setup, flags = []] of CASES) {
  test([release, ...flags, "with", setup].join(" "), needsPython("3.11"), () => {
    const project = tempProject({
      "pyproject.toml": "",
      "lib.py": "def f(x): return x\n",
      "main.py": "import lib, os\nlib.f(os.environ['MINE'])\n",
      ...SETUPS[setup],
    });
    // In CI, tox would list the packages with a pip that is not there.
    const env = {
      MINE: "1",
      CI: undefined,
      VIRTUALENV_NO_SEED: "1",
      VIRTUALENV_NO_PERIODIC_UPDATE: "1",
    };
    const tox = [venv([release], "3.11").python, ...flags, "-m", "tox", "-e", "py"];
    const recorded = record(project, tox, {}, { env });
    succeeded(recorded);
    assert.equal(seenIn(recorded.observations, "lib.py").f, "(x: str) -> str");
  });
}
