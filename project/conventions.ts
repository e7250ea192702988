/** What a project already tells its other tools: Python version, line length and source folders. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { iniValue, readText, readToml, type Table } from "./config-files.ts";
import { oldest, type PythonVersion } from "./settings.ts";

/** The values at a dotted key, looking through every list on the way. */
export function valuesAt(table: unknown, key: string): unknown[] {
  return key
    .split(".")
    .reduce<unknown[]>((found, part) => found.flatMap((it) => (it as Table)[part] ?? []), [table]);
}

const isString = (value: unknown) => typeof value === "string";

/** `>=2.7, !=3.0.*` gives 2.7; Poetry's `^3.8 || ^3.9` gives 3.8. */
export function lowerBound(specifier: string): PythonVersion | undefined {
  const bounds = specifier.matchAll(/(?:^|[,|]|[>~^]=?|==)\s*([23])(?:\.(\d+))?/g);
  const lowest = oldest([...bounds].map(([, major, minor]) => [Number(major), Number(minor ?? 0)]));
  return lowest?.[0] === 2 ? [2, 7] : lowest;
}

export function requiredPython(root: string, pyproject: Table): PythonVersion | undefined {
  const specifier =
    valuesAt(pyproject, "project.requires-python").find(isString) ??
    valuesAt(pyproject, "tool.poetry.dependencies.python").find(isString) ??
    iniValue(readText(root, "setup.cfg"), "options", "python-requires") ??
    /^[^#\n]*\bpython_requires\s*=\s*["']?([^"'\n]+)/m.exec(readText(root, "setup.py"))?.[1];
  return specifier === undefined ? undefined : lowerBound(specifier);
}

function hasFormatter(root: string, pyproject: Table): boolean {
  return (
    ["tool.black", "tool.ruff"].some((key) => valuesAt(pyproject, key).length > 0) ||
    ["ruff.toml", ".ruff.toml"].some((name) => existsSync(join(root, name))) ||
    /\bid: *(black|ruff-format)\b/.test(readText(root, ".pre-commit-config.yaml"))
  );
}

function linterLineLengths(root: string): string[] {
  return [".flake8", "setup.cfg", "tox.ini"]
    .map((name) => readText(root, name))
    .flatMap((text) =>
      ["flake8", "pycodestyle"].flatMap((tool) => iniValue(text, tool, "max-line-length") ?? []),
    );
}

export function formatterLineLength(root: string, pyproject: Table): number | undefined {
  return [
    ...valuesAt(readToml(root, ".ruff.toml"), "line-length"),
    ...valuesAt(readToml(root, "ruff.toml"), "line-length"),
    // A project with both formats with Black and lints with ruff, often to a looser limit.
    ...valuesAt(pyproject, "tool.black.line-length"),
    ...valuesAt(pyproject, "tool.black.line_length"),
    ...valuesAt(pyproject, "tool.ruff.line-length"),
    ...(hasFormatter(root, pyproject) ? [] : linterLineLengths(root)),
  ]
    .map(Number)
    .find((length) => length > 0);
}

const SOURCE_FOLDER_KEYS = [
  "tool.setuptools.packages.find.where",
  "tool.setuptools.package-dir.",
  "tool.poetry.packages.from",
  "tool.pdm.build.package-dir",
  "tool.maturin.python-source",
  "tool.pytest.ini_options.pythonpath",
];

/** The folders that imports start from, with the root last. */
export function usualSourceRoots(root: string, pyproject: Table): string[] {
  const declared = SOURCE_FOLDER_KEYS.flatMap((key) => valuesAt(pyproject, key)).filter(isString);
  const folders = [...declared, "src"]
    .map((folder) => resolve(root, folder))
    .filter((folder) => existsSync(folder) && !existsSync(join(folder, "__init__.py")));
  return [...new Set(folders).values()].filter((folder) => folder !== root).concat(root);
}
