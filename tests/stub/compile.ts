/** Compiles a fixture into an extension module, once for each source and environment. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../project/installation.ts";
import { frameworksVenv } from "../plugins/frameworks-venv.ts";
import { run, succeeded } from "../support/cli.ts";

const FLAGS = {
  pybind11: "import pybind11; flags = ['-I' + pybind11.get_include()]",
  nanobind: `import nanobind as nb
flags = ['-I' + nb.include_dir(), '-I' + nb.include_dir() + '/../ext/robin_map/include', nb.source_dir() + '/nb_combined.cpp']`,
};

/** The binary's bytes. */
export function compiled(name: string, library: keyof typeof FLAGS): Buffer {
  const { folder, python } = frameworksVenv();
  const source = join(packageRoot, "tests/stub/fixtures", `${name}.cpp`);
  const digest = createHash("sha256").update(readFileSync(source)).digest("hex").slice(0, 16);
  const binary = join(`${folder}-compiled`, `${name}-${digest}.so`);
  if (!existsSync(binary)) {
    const script = `${FLAGS[library]}\nimport sysconfig\nprint(*flags, '-I' + sysconfig.get_path('include'), sep='\\n')`;
    const flags = succeeded(run([python, "-c", script]))
      .stdout.trim()
      .split("\n");
    const linking = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [];
    const unfinished = `${binary}.${process.pid}`;
    mkdirSync(`${folder}-compiled`, { recursive: true });
    succeeded(
      run([
        "c++",
        "-std=c++17",
        "-O0",
        "-shared",
        "-fPIC",
        ...linking,
        ...flags,
        source,
        "-o",
        unfinished,
      ]),
    );
    renameSync(unfinished, binary);
  }
  return readFileSync(binary);
}
