/**
 * Asks tox to pass on our variables. python-shim/tox/ does that better for tox 4, but cannot reach
 * one that runs under `python -E`, as pipx installs it.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";

const FILES = ["tox.ini", "setup.cfg", "pyproject.toml", "tox.toml"];
const SECTIONS = ["testenv", "env_run_base", "tool.tox.env_run_base"];

function readOrEmpty(file: string): string {
  try {
    return readFileSync(file, "latin1");
  } catch {
    return "";
  }
}

/**
 * Up to 4.32 tox reads only one of the two spellings, and prefers `pass_env`. An override of that
 * would hide the user's `passenv`, whereas one of `passenv` at worst has no effect.
 */
function spelling(root: string): string {
  const folders = [...new Set([process.cwd(), root])];
  const text = folders.flatMap((folder) => FILES.map((name) => readOrEmpty(join(folder, name))));
  const uses = (key: string) => new RegExp(`^[ \\t]*${key}\\b`, "m").test(text.join("\n"));
  return uses("pass_env") && !uses("passenv") ? "pass_env" : "passenv";
}

export function toxEnvironment(root: string, names: readonly string[]): NodeJS.ProcessEnv {
  const { TOX_OVERRIDE, TOX_TESTENV_PASSENV } = process.env;
  const key = spelling(root);
  const overrides = SECTIONS.flatMap((section) =>
    names.map((name) => `${section}.${key}+=${name}`),
  );
  return {
    TOX_OVERRIDE: [TOX_OVERRIDE, ...overrides].filter(Boolean).join(";"),
    TOX_TESTENV_PASSENV: [TOX_TESTENV_PASSENV, ...names].filter(Boolean).join(" "),
  };
}
