/** The shape of `[tool.typewitness]`. Each key is its flag without the dashes. */
import * as v from "valibot";
import { Failure } from "../messages/message.ts";
import { didYouMean } from "../messages/suggest.ts";
import { message } from "./messages.ts";
import { CHOICES, type ModuleSettings, type PythonVersion, parseVersion } from "./settings.ts";

const VERSION = 'a quoted version such as "3.9"';

const choice = <const Options extends readonly string[]>(options: Options) =>
  v.picklist(options, `one of ${options.map((option) => `"${option}"`).join(", ")}`);
const text = v.string("a string");
const texts = v.array(text, "a list of strings");
const flag = v.boolean("true or false");
const positive = v.pipe(
  v.number("a positive whole number"),
  v.integer("a positive whole number"),
  v.minValue(1, "a positive whole number"),
);
const version = v.pipe(
  v.string(VERSION),
  v.transform(parseVersion),
  v.custom<PythonVersion>((parsed) => parsed !== undefined, VERSION),
);

function isTableOfStrings(value: unknown): boolean {
  const isTable = typeof value === "object" && value !== null && !Array.isArray(value);
  return isTable && Object.values(value).every((each) => typeof each === "string");
}

const moduleEntries = {
  style: choice(CHOICES.style),
  targetVersion: version,
  existing: choice(CHOICES.existing),
  variables: choice(CHOICES.variables),
  onError: choice(CHOICES.onError),
  confidence: choice(CHOICES.confidence),
  parameterTypes: v.custom<Record<string, string>>(
    isTableOfStrings,
    'a table such as { request = "django.http.HttpRequest" }',
  ),
  lineLength: positive,
  futureAnnotations: flag,
  literals: flag,
  typedDicts: flag,
  activeAnnotations: flag,
  skip: flag,
} satisfies Record<keyof ModuleSettings | "skip", unknown>;

const projectEntries = {
  ...moduleEntries,
  checker: choice(CHOICES.checker),
  checkerTimeout: positive,
  timeBudget: positive,
  mypy: text,
  python: text,
  db: text,
  sourceRoots: texts,
  include: texts,
  exclude: texts,
  everyCall: flag,
  plugins: texts,
};

const projectSchema = v.partial(v.object(projectEntries));
const overrideSchema = v.object({
  ...v.partial(v.object(moduleEntries)).entries,
  module: v.union([text, texts], "a module pattern or a list of them"),
});

export type ProjectSettings = v.InferOutput<typeof projectSchema>;
export type Override = v.InferOutput<typeof overrideSchema>;

const toKey = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const SETTING_KEYS = Object.keys(projectEntries).map(toKey);

function fail(name: "setting-invalid" | "setting-unknown", text: string, next?: string): Failure {
  return new Failure(message(name, text, { path: "pyproject.toml", ...(next && { next }) }));
}

function asTable(value: unknown, title: string): Record<string, unknown> {
  if (typeof value === "object" && !Array.isArray(value)) return { ...value };
  throw fail("setting-invalid", `${title} must be a table.`);
}

function parseTable<Schema extends v.GenericSchema & { entries: object }>(
  schema: Schema,
  table: unknown,
  title: string,
): v.InferOutput<Schema> {
  const names = new Map(Object.keys(schema.entries).map((name) => [toKey(name), name]));
  const named: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(asTable(table, title))) {
    const name = names.get(key);
    if (name !== undefined) named[name] = value;
    else if (SETTING_KEYS.includes(key)) {
      const next = "Move it to [tool.typewitness].";
      throw fail("setting-unknown", `\`${key}\` cannot differ between modules.`, next);
    } else {
      const next = didYouMean(key, [...names.keys(), "overrides"]);
      throw fail("setting-unknown", `${title} has no setting \`${key}\`.`, next);
    }
  }
  const result = v.safeParse(schema, named, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const name = String(issue.path?.[0]?.key);
  if (!(name in named)) throw fail("setting-invalid", `${title} needs a \`${toKey(name)}\` key.`);
  const given = JSON.stringify(named[name]);
  throw fail("setting-invalid", `\`${toKey(name)}\` must be ${issue.message}, not ${given}.`);
}

export function parseSettings(table: unknown): {
  settings: ProjectSettings;
  overrides: readonly Override[];
} {
  const { overrides = [], ...rest } = asTable(table, "[tool.typewitness]");
  const title = "[[tool.typewitness.overrides]]";
  if (!Array.isArray(overrides)) {
    throw fail("setting-invalid", `Overrides are written with double brackets: ${title}.`);
  }
  return {
    settings: parseTable(projectSchema, rest, "[tool.typewitness]"),
    overrides: overrides.map((override) => parseTable(overrideSchema, override, title)),
  };
}
