/** How a project has isort, or ruff's version of it, lay out imports. */
import { iniSections, readText, readToml, type Table } from "./config-files.ts";
import { valuesAt } from "./conventions.ts";

/** isort's `multi_line_output`, by its numbers. Later ones are taken for `vertical-hanging-indent`. */
const WRAPPINGS = [
  "grid",
  "vertical",
  "hanging-indent",
  "vertical-hanging-indent",
  "vertical-grid",
  "vertical-grid-grouped",
] as const;

export interface IsortSettings {
  readonly wrapping: (typeof WRAPPINGS)[number];
  /** Absent where it is the formatter's. */
  readonly lineLength?: number;
  readonly hasTrailingComma: boolean;
  readonly isOnePerLine: boolean;
  /** Before a statement other than a definition. */
  readonly linesAfterImports: number;
}

const BLACK = { multi_line_output: 3, include_trailing_comma: true, line_length: 88 };

const PROFILES: Readonly<Record<string, Table>> = {
  black: BLACK,
  django: { multi_line_output: 5, include_trailing_comma: true },
  pycharm: { multi_line_output: 3, lines_after_imports: 2 },
  google: { force_single_line: true, line_length: 1000 },
  open_stack: { force_single_line: true },
  plone: { ...BLACK, force_single_line: true, line_length: 200, lines_after_imports: 2 },
  attrs: { ...BLACK, line_length: 79, lines_after_imports: 2 },
  hug: { ...BLACK, line_length: 100 },
  wemake: { ...BLACK, line_length: 80 },
  appnexus: BLACK,
};

/** The first that isort would find. */
function isortTable(root: string, pyproject: Table): Table | undefined {
  const inIni = (file: string, ...names: string[]) => {
    const sections = iniSections(readText(root, file));
    return names.map((name) => sections.get(name)).find(Boolean);
  };
  return (
    inIni(".isort.cfg", "settings", "isort") ??
    (valuesAt(pyproject, "tool.isort")[0] as Table | undefined) ??
    inIni("setup.cfg", "isort", "tool:isort") ??
    inIni("tox.ini", "isort", "tool:isort")
  );
}

function ruffTable(root: string, pyproject: Table): Table | undefined {
  const tables = [
    readToml(root, ".ruff.toml"),
    readToml(root, "ruff.toml"),
    ...valuesAt(pyproject, "tool.ruff"),
  ];
  const [own] = tables.flatMap((table) => [
    ...valuesAt(table, "lint.isort"),
    ...valuesAt(table, "isort"),
  ]);
  return own ? { ...BLACK, line_length: 0, ...own } : undefined;
}

/** Nothing where the project configures neither. */
export function isortSettings(root: string, pyproject: Table): IsortSettings | undefined {
  const table = isortTable(root, pyproject) ?? ruffTable(root, pyproject);
  if (!table) return undefined;
  const plain = (value: unknown) =>
    String(value)
      .replace(/\s[#;].*|["']/g, "")
      .trim()
      .toLowerCase();
  const entries = Object.entries({ line_length: 79, ...PROFILES[plain(table.profile)], ...table });
  const values = new Map(entries.map(([key, value]) => [key.replaceAll("-", "_"), plain(value)]));
  const isOn = (key: string) => /^(true|yes|on|1)$/.test(values.get(key) ?? "");
  const mode = values.get("multi_line_output")?.replaceAll("_", "-") ?? "grid";
  return {
    wrapping:
      WRAPPINGS.find((name, number) => mode === name || mode === String(number)) ??
      "vertical-hanging-indent",
    lineLength: Number(values.get("line_length")) || undefined,
    hasTrailingComma: isOn("include_trailing_comma"),
    isOnePerLine: isOn("force_single_line"),
    linesAfterImports: values.get("lines_after_imports") === "2" ? 2 : 1,
  };
}
