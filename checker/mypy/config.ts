/** Reads as much of mypy's configuration as tells which files it looks at. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import picomatch from "picomatch";
import { parse as parseToml, stringify as stringifyToml } from "smol-toml";
import { iniSections } from "../../project/config-files.ts";
import { relativePath } from "../../project/project.ts";
import { isTestPath } from "../../project/test-files.ts";

type Section = Readonly<Record<string, unknown>>;

export interface MypyConfig {
  /** Absent where the project does not configure mypy. */
  readonly file?: string;
  readonly global: Section;
  readonly perModule: readonly { readonly patterns: string[]; readonly settings: Section }[];
}

const FILES = ["mypy.ini", ".mypy.ini", "pyproject.toml", "setup.cfg"];

/** As mypy does: the first file that has its section, from the root up to the repository's top. */
export function readMypyConfig(root: string): MypyConfig {
  for (let folder = root; ; folder = dirname(folder)) {
    for (const name of FILES) {
      const config = readFile(join(folder, name));
      if (config) return config;
    }
    const isTop = [".git", ".hg"].some((mark) => existsSync(join(folder, mark)));
    if (isTop || dirname(folder) === folder) return { global: {}, perModule: [] };
  }
}

function readFile(file: string): MypyConfig | undefined {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
  if (file.endsWith(".toml")) return fromToml(file, text);
  const sections = iniSections(text);
  if (file.endsWith(".cfg") && !sections.has("mypy")) return undefined;
  const perModule = [...sections]
    .filter(([name]) => name.startsWith("mypy-"))
    .map(([name, settings]) => ({ patterns: listOf(name.slice("mypy-".length)), settings }));
  return { file, global: sections.get("mypy") ?? {}, perModule };
}

function fromToml(file: string, text: string): MypyConfig | undefined {
  let global: Section | undefined;
  try {
    global = (parseToml(text).tool as Record<string, Section> | undefined)?.mypy;
  } catch {
    // mypy will say what is wrong with it.
    global = text.includes("[tool.mypy]") ? {} : undefined;
  }
  const overrides: Section[] = Array.isArray(global?.overrides) ? global.overrides : [];
  const perModule = overrides.map((settings) => ({ patterns: listOf(settings.module), settings }));
  return global && { file, global, perModule };
}

function listOf(value: unknown): string[] {
  const items = Array.isArray(value) ? value.map(String) : String(value ?? "").split(",");
  return items.map((item) => item.trim()).filter(Boolean);
}

function isTrue(value: unknown): boolean {
  return /^(1|yes|true|on)$/i.test(String(value));
}

/** A Python pattern, verbose or not. One that JavaScript cannot read excludes nothing. */
function patternOf(python: string): RegExp[] {
  const source = python.trim().startsWith("(?x)")
    ? python.replace("(?x)", "").replace(/(\\.|\[[^\]]*\])|\s+|#.*/g, "$1")
    : python.trim();
  try {
    return source ? [new RegExp(source.replaceAll("(?P<", "(?<").replaceAll("\\Z", "$"))] : [];
  } catch {
    return [];
  }
}

export function exclusionOf(global: Section, root: string): (file: string) => boolean {
  const patterns = [global.exclude ?? []].flat().map(String).flatMap(patternOf);
  return (file) => {
    const path = relativePath(root, file);
    // mypy tries each pattern on every folder that it enters, with a slash at the end.
    const steps = [...path.matchAll(/\/|$/g)].map(({ index }) => path.slice(0, index + 1));
    return patterns.some((pattern) => steps.some((step) => pattern.test(step)));
  };
}

/** Where the configuration names no targets, everything but tests counts. */
export function coverageOf(
  { file, global }: MypyConfig,
  root: string,
  sourceRoots: readonly string[],
): (file: string) => boolean {
  const pathOf = (absolute: string) => relativePath(root, absolute);
  const named = listOf(global.files).map((entry) =>
    resolve(root, entry.replace(/\$\{?MYPY_CONFIG_FILE_DIR\}?/, dirname(file ?? root))),
  );
  const imported = (value: unknown, endings: string[]) =>
    listOf(value).flatMap((name) =>
      sourceRoots.flatMap((base) => endings.map((end) => join(base, ...name.split(".")) + end)),
    );
  const targets = [
    ...named,
    ...imported(global.packages, ["", ".py"]),
    ...imported(global.modules, [".py", "/__init__.py"]),
  ].map(pathOf);
  const isTarget = picomatch(targets.flatMap((path) => (path ? [path, `${path}/**`] : ["**"])));
  const isExcluded = exclusionOf(global, root);
  return (absolute) => {
    const path = pathOf(absolute);
    if (named.includes(absolute)) return true;
    if (isExcluded(absolute)) return false;
    return targets.length ? isTarget(path) : !isTestPath(path, root);
  };
}

/** `ignore_errors`, where an exact name beats a pattern and a longer pattern a shorter one. */
export function ignoresErrors({ global, perModule }: MypyConfig, moduleName: string): boolean {
  let best = { rank: -1, value: global.ignore_errors };
  for (const { patterns, settings } of perModule) {
    if (settings.ignore_errors === undefined) continue;
    for (const pattern of patterns) {
      const source = pattern.replace(/\.\*|\W/g, (part) =>
        part === ".*" ? "(\\..*)?" : part === "*" ? ".*" : `\\${part}`,
      );
      const rank = pattern === moduleName ? Number.POSITIVE_INFINITY : pattern.length;
      if (rank >= best.rank && new RegExp(`^${source}$`).test(moduleName)) {
        best = { rank, value: settings.ignore_errors };
      }
    }
  }
  return isTrue(best.value);
}

/** Flags that send to `scratch` whatever the configuration has mypy write or install. */
export function harmlessFlags({ global }: MypyConfig, scratch: string): string[] {
  return Object.keys(global).flatMap((key) => {
    const flag = key.replaceAll("_", "-");
    if (/_report$|^(junit_xml|timing_stats|line_checking_stats)$/.test(key)) {
      return [`--${flag}`, join(scratch, key)];
    }
    if (key === "install_types") return ["--no-install-types"];
    return key === "non_interactive" ? ["--interactive"] : [];
  });
}

export function pluginsOf({ global }: MypyConfig): string[] {
  return listOf(global.plugins);
}

/** No flag turns plugins off, so mypy is given a copy of its configuration that has none. */
function withoutPlugins(file: string, scratch: string): string {
  const text = readFileSync(file, "utf8");
  const folder = (value: string) =>
    value.replace(/\$\{?MYPY_CONFIG_FILE_DIR\}?/g, () => dirname(file).replaceAll("\\", "/"));
  const copy = join(scratch, basename(file));
  if (file.endsWith(".toml")) {
    const mypy = { ...fromToml(file, text)?.global, plugins: [] };
    writeFileSync(copy, folder(stringifyToml({ tool: { mypy } })));
  } else {
    const lines = [...iniSections(text)].flatMap(([name, settings]) => [
      `[${name}]`,
      ...Object.entries(settings)
        .filter(([key]) => key !== "plugins")
        .map(([key, value]) => `${key} = ${value.replaceAll("\n", "\n  ")}`),
    ]);
    writeFileSync(copy, folder(lines.join("\n")));
  }
  return copy;
}

/** Before 1.15, mypy does not look for its configuration in the folders above. */
export function configFlags(config: MypyConfig, scratch: string, noPlugins = false): string[] {
  const { file } = config;
  if (!file) return [];
  return [
    "--config-file",
    noPlugins && pluginsOf(config).length ? withoutPlugins(file, scratch) : file,
  ];
}

/** The folders that the configuration and `MYPYPATH` have mypy read, and those of plugins that are files. */
export function foldersOf(config: MypyConfig, root: string): string[] {
  const { file = join(root, "mypy.ini"), global } = config;
  const expand = (path: string) =>
    path
      .replace(/^~/, homedir())
      .replace(/\$\{?(\w+)\}?/g, (_, name: string) =>
        name === "MYPY_CONFIG_FILE_DIR" ? dirname(file) : (process.env[name] ?? ""),
      );
  const paths = [
    ...listOf(global.mypy_path),
    process.env.MYPYPATH ?? "",
    ...listOf(global.custom_typeshed_dir),
  ]
    .flatMap((list) => list.split(delimiter))
    .filter(Boolean);
  const plugins = pluginsOf(config)
    .filter((name) => name.includes(".py"))
    .map((name) => dirname(resolve(dirname(file), name)));
  return [...paths.map((path) => resolve(root, expand(path.trim()))), ...plugins];
}

/** Where mypy looks when the project has no configuration. */
export function userConfigFiles(): string[] {
  const homes = [process.env.XDG_CONFIG_HOME, join(homedir(), ".config")];
  return [
    ...homes.flatMap((home) => (home ? join(home, "mypy", "config") : [])),
    join(homedir(), ".mypy.ini"),
  ];
}
