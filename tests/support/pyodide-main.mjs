/** Runs Pyodide as a `python` command, with the working directory and `PYTHONPATH` mounted. */
import { readSync, writeSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { loadPyodide } from "pyodide";

const searchPath = process.env.PYTHONPATH?.split(delimiter) ?? [];
const topFolders = new Set(
  [process.cwd(), ...searchPath].map((folder) => `/${resolve(folder).split("/")[1]}`),
);

const pyodide = await loadPyodide({
  args: process.argv.slice(2),
  env: { ...process.env, PYTHONINSPECT: "", HOME: process.cwd() },
  async fsInit(FS) {
    for (const root of topFolders) {
      FS.mkdirTree(root);
      FS.mount(FS.filesystems.NODEFS, { root }, root);
    }
    FS.chdir(process.cwd());
  },
});
pyodide.setStdin({ read: (bytes) => readSync(0, bytes) });
pyodide.setStdout({ write: (bytes) => writeSync(1, bytes) });
pyodide.setStderr({ write: (bytes) => writeSync(2, bytes) });

try {
  const status = pyodide._module._run_main();
  pyodide._module._Py_FinalizeEx();
  process.exit(status);
} catch (error) {
  // Left uncaught, an error would print all of Pyodide's one line of source.
  if (typeof error?.status !== "number") console.error(String(error));
  process.exit(error?.status ?? 1);
}
