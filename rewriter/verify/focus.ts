/**
 * Between the first and the last check, only the code near open errors and changed slots matters.
 * The other function bodies are blanked, since a checker spends most of its time in bodies. What
 * this misses, the last check of the whole text finds.
 */
import type { Rewrite } from "../emit/edit/rewrite.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { FunctionDef, Span } from "../python/source/syntax.ts";
import { functionsOf } from "../python/source/walk.ts";
import { statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Problem } from "./problems.ts";
import { functionOf, type SlotState } from "./selection.ts";

export interface Focus {
  /** Offsets in the original text, by file. */
  readonly places: ReadonlyMap<string, readonly number[]>;
  /** The names under which other code may use what has changed. */
  readonly names: RegExp | undefined;
}

function attributesSetIn(def: FunctionDef): string[] {
  return statementsIn(def.body)
    .flatMap((statement) => (statement.kind === "assign" ? statement.targets : []))
    .flatMap((target) => (target.kind === "tuple" ? target.items : [target]))
    .flatMap((target) => (target.kind === "attribute" ? target.name : []));
}

function namesFor({ proposal: { slot } }: SlotState): string[] {
  if (slot.kind === "variable") {
    const [target] = slot.statement.targets;
    if (target?.kind === "attribute") return [target.name];
    return target?.kind === "name" && slot.scopes.at(-1)?.kind !== "function" ? [target.id] : [];
  }
  const { name } = slot.function;
  const owner = /^__(init|new)__$/.test(name) ? slot.scopes.slice(-1) : [];
  const own = name === "__init__" ? [] : [name];
  const stored = slot.kind === "parameter" ? attributesSetIn(slot.function) : [];
  const isRelated = (attribute: string) =>
    slot.kind === "parameter" && attribute.includes(slot.parameter.name);
  return [...own, ...owner.map((scope) => scope.name), ...stored.filter(isRelated)];
}

/** On the errors, the functions of `slots`, and the code that may use any of `used`. */
export function focusOn(
  problems: readonly Problem[],
  slots: readonly SlotState[],
  used: readonly SlotState[],
): Focus {
  const places = new Map<string, number[]>();
  const add = (file: string, offset: number) =>
    places.set(file, [...(places.get(file) ?? []), offset]);
  for (const { file, start } of problems) add(file, start);
  for (const state of slots) add(state.plan.module.file, functionOf(state)?.start ?? 0);
  const names = [...new Set(used.flatMap(namesFor))].filter((name) => /^\w+$/.test(name));
  return { places, names: names.length ? new RegExp(`\\b(?:${names.join("|")})\\b`) : undefined };
}

export function concerns({ places, names }: Focus, { file, text }: SourceModule): boolean {
  return places.has(file) || (names?.test(text) ?? false);
}

/** The first offset of the new text that stands for this offset of the original, or a later one. */
function fromOriginal({ text, toOriginal }: Rewrite, offset: number): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (toOriginal(middle) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

const STAND_IN = "raise";

/** Whether nothing outside the function can tell what its body does. */
function isSelfContained(def: FunctionDef, hasResult: boolean): boolean {
  const isShared = statementsIn(def.body).some(({ kind }) => kind === "global");
  return hasResult && !def.isGenerator && !isShared && !attributesSetIn(def).length;
}

/**
 * The rewrite's text with every offset where it was. `needsResults`: the checker infers a result
 * that is not annotated from the body.
 */
export function outline(
  module: SourceModule,
  rewrite: Rewrite,
  { places, names }: Focus,
  needsResults: boolean,
): string {
  const results = new Set(
    rewrite.written.flatMap(({ proposal: { slot } }) =>
      slot.kind === "return" ? slot.function : [],
    ),
  );
  const offsets = places.get(module.file) ?? [];
  const blanks: Span[] = [];
  for (const { def, scopes } of functionsOf(module)) {
    const [first] = def.body;
    if (!first || scopes.some(({ kind }) => kind === "function")) continue;
    if (offsets.some((offset) => def.start <= offset && offset < def.end)) continue;
    if (names?.test(module.text.slice(def.header.start, def.end))) continue;
    if (!isSelfContained(def, !needsResults || !!def.returns || results.has(def))) continue;
    // Added text counts as standing at the next original character.
    const start = fromOriginal(rewrite, first.start + 1) - 1;
    const end = fromOriginal(rewrite, def.end);
    const hasRoom = !/[\r\n]/.test(rewrite.text.slice(start, start + STAND_IN.length));
    const isOwnLine = /(^|[\r\n])[ \t]*$/.test(rewrite.text.slice(Math.max(0, start - 80), start));
    if (hasRoom && isOwnLine && end - start >= STAND_IN.length) blanks.push({ start, end });
  }
  let [text, done] = ["", 0];
  for (const { start, end } of blanks) {
    const rest = rewrite.text.slice(start + STAND_IN.length, end).replace(/[^\r\n]/g, " ");
    text += rewrite.text.slice(done, start) + STAND_IN + rest;
    done = end;
  }
  return text + rewrite.text.slice(done);
}
