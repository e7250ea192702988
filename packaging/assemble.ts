/** Lays out, in the given folder, all that the wheel needs to run the command without npm. */
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { packageRoot } from "../project/installation.ts";
import { bundle } from "../scripts/bundle.ts";

const FILES = [
  "package.json",
  "python-shim",
  "node_modules/iconv-lite",
  "node_modules/safer-buffer",
  "node_modules/pyright",
  "node_modules/web-tree-sitter",
  "node_modules/tree-sitter-python/LICENSE",
  "node_modules/tree-sitter-python/package.json",
  "node_modules/tree-sitter-python/tree-sitter-python.wasm",
];
const UNWANTED = /^(__pycache__|debug|.*\.map)$/;

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("Name the folder to fill.");

await bundle(join(folder, "dist"), { "better-sqlite3": "./packaging/node-sqlite.ts" });
for (const path of FILES) {
  cpSync(join(packageRoot, path), join(folder, path), {
    recursive: true,
    filter: (file) => !UNWANTED.test(basename(file)),
  });
}
