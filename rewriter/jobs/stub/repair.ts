/**
 * Holds the stubs against the checkers. An inferred type that one rejects gives way to
 * `Incomplete`; what is true of the code, such as an override that differs from its base, gets an
 * ignore comment, as in typeshed.
 */
import { type Checker, type Diagnostic, tryCheck } from "../../../checker/checker.ts";
import { type Hole, holesOf, type Item, type Outline } from "./outline.ts";
import { type Line, linesOf, textOf } from "./print.ts";
import { neededItems } from "./prune.ts";

const MOST_ROUNDS = 5;
const ABOUT_THE_CODE = /overrid|overload|base class|supertype/i;

type Ignores = Record<Checker["name"], Set<string>>;

export class Drafts {
  readonly #files: ReadonlyMap<Outline, string>;
  /** By item, and by line within it. */
  readonly #ignores = new Map<Item, Map<number, Ignores>>();
  #lines = new Map<string, Line[]>();
  #hasMypy = false;

  /** `files` are where the checkers are to find the stubs. */
  constructor(files: ReadonlyMap<Outline, string>) {
    this.#files = files;
  }

  /** By file. */
  texts(): Map<string, string> {
    const needed = neededItems([...this.#files.keys()]);
    const printed = [...this.#files].map(
      ([outline, file]) => [file, linesOf(outline, (item) => needed.has(item))] as const,
    );
    this.#lines = new Map(printed);
    return new Map(
      printed.map(([file, lines]) => [
        file,
        textOf(lines.map((_, index) => this.#commented(lines, index))),
      ]),
    );
  }

  /** The items that the last texts hold. */
  itemsIn(file: string): Item[] {
    return [...new Set(this.#lines.get(file)?.flatMap(({ item }) => item ?? []))];
  }

  /** Gives the errors that are left. */
  async repair(checkers: readonly Checker[]): Promise<Diagnostic[]> {
    this.#hasMypy = checkers.some(({ name }) => name === "mypy");
    for (let round = 1; ; round++) {
      const texts = this.texts();
      const answers = await Promise.all(checkers.map((checker) => errorsOf(checker, texts)));
      if (round === MOST_ROUNDS || answers.every((errors) => !errors.length)) return answers.flat();
      const reworded = new Set<Item>();
      const found = checkers.flatMap(({ name }, index) =>
        (answers[index] ?? []).map((error) => ({ name, error })),
      );
      for (const { error } of round < MOST_ROUNDS - 1 ? found : []) this.#withdraw(error, reworded);
      for (const { name, error } of found) this.#ignore(name, error, reworded);
      for (const item of reworded) this.#ignores.delete(item);
    }
  }

  #withdraw({ file, start, code, message }: Diagnostic, reworded: Set<Item>): void {
    const { item, text = "" } = this.#lines.get(file)?.[start.line - 1] ?? {};
    if (!item || ABOUT_THE_CODE.test(`${code} ${message}`)) return;
    const inferred = holesOf(item).filter((hole) => hole.candidates && hole.text !== undefined);
    const isAt = ({ text: type = "" }: Hole) => {
      const at = text.lastIndexOf(type, start.column);
      return at >= 0 && start.column < at + type.length;
    };
    const named = inferred.filter(isAt);
    // Where the column names no type, the error may be in a decorator or default instead.
    const blamed =
      named.length || reworded.has(item) || text.trimStart().startsWith("@") ? named : inferred;
    for (const hole of blamed) hole.text = undefined;
    if (blamed.length) reworded.add(item);
  }

  #ignore(checker: Checker["name"], { file, start, code }: Diagnostic, reworded: Set<Item>): void {
    const lines = this.#lines.get(file) ?? [];
    const item = lines[start.line - 1]?.item;
    if (!item || reworded.has(item)) return;
    const byLine = this.#ignores.get(item) ?? new Map<number, Ignores>();
    const offset = offsetInItem(lines, start.line - 1);
    const ignores = byLine.get(offset) ?? { mypy: new Set(), pyright: new Set() };
    ignores[checker].add(code);
    this.#ignores.set(item, byLine.set(offset, ignores));
  }

  #commented(lines: readonly Line[], index: number): Line {
    const line = lines[index] ?? { text: "" };
    const ignores = line.item && this.#ignores.get(line.item)?.get(offsetInItem(lines, index));
    if (!ignores) return line;
    const listed = (codes: Set<string>) =>
      codes.has("") ? "" : `[${[...codes].sort().join(", ")}]`;
    // Both checkers obey `type: ignore`, so without mypy to ask it is the safer one.
    const comments = this.#hasMypy
      ? [
          ignores.mypy.size && `type: ignore${listed(ignores.mypy)}`,
          ignores.pyright.size && `pyright: ignore${listed(ignores.pyright)}`,
        ]
      : ["type: ignore"];
    return { text: [line.text, ...comments.filter(Boolean)].join("  # ") };
  }
}

function offsetInItem(lines: readonly Line[], index: number): number {
  let first = index;
  while (first > 0 && lines[first - 1]?.item === lines[index]?.item) first--;
  return index - first;
}

async function errorsOf(
  checker: Checker,
  texts: ReadonlyMap<string, string>,
): Promise<Diagnostic[]> {
  const { diagnostics, blocked } = await tryCheck(checker, [...texts.keys()], texts);
  const errors = diagnostics.filter(
    ({ file, severity }) => severity === "error" && texts.has(file),
  );
  if (blocked && !errors.length) throw blocked;
  return errors;
}
