/** Where the files that ship with typewitness are, in a checkout or an installed package. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** This code runs from project/ or from dist/, and both lie directly in the package. */
export const packageRoot = dirname(dirname(fileURLToPath(import.meta.url)));

export const shimFolder = join(packageRoot, "python-shim");

function dependencyFolder(name: string): string {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}

/** Holds `langserver.index.js` and `index.js`. */
export function pyrightFolder(): string {
  return dependencyFolder("pyright");
}

/** Holds `stdlib/` and `stubs/`. */
export function typeshedFolder(): string {
  return join(pyrightFolder(), "dist", "typeshed-fallback");
}

export function pythonGrammarFile(): string {
  return join(dependencyFolder("tree-sitter-python"), "tree-sitter-python.wasm");
}

export function ownVersion(): string {
  const manifest = readFileSync(join(packageRoot, "package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
