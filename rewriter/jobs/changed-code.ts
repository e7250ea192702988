/**
 * Selects the code that is new since a commit. It compares the text of each function, and not lines:
 * a diff may give a new function's lines to its neighbour, and takes a moved function for a new one.
 */
import { dirname } from "node:path";
import { Failure } from "../../messages/message.ts";
import { readBlob } from "../../project/git.ts";
import { decodeSource } from "../python/source/encoding.ts";
import type { ParsedText, SourceModule } from "../python/source/module.ts";
import { parseText } from "../python/source/parse.ts";
import type { Span } from "../python/source/syntax.ts";
import { blocksOf, forEachStatement } from "../python/source/walk.ts";
import type { Selection } from "./selection.ts";

/** A function, or a statement outside any, such as a class's header or an assignment. */
interface Unit extends Span {
  readonly key: string;
}

/** Outer ones first. */
function unitsOf({ text, body }: ParsedText): Unit[] {
  const units: Unit[] = [];
  forEachStatement(body, (statement, scopes) => {
    const isFunction = statement.kind === "function";
    if (!isFunction && scopes.some(({ kind }) => kind === "function")) return;
    const { start, end } = statement;
    const ownEnd = isFunction ? end : (blocksOf(statement).flat()[0]?.start ?? end);
    // Git may convert line ends on checkout.
    const own = text.slice(start, ownEnd).replace(/\r\n?/g, "\n").trimEnd();
    units.push({ start, end, key: `${scopes.at(-1)?.qualname ?? ""}:${own}` });
  });
  return units;
}

/** A version that cannot be parsed has nothing in common with today's. */
function keysIn(source: Uint8Array): Set<string> {
  try {
    return new Set(unitsOf(parseText(decodeSource(source))).map(({ key }) => key));
  } catch (error) {
    if (error instanceof Failure) return new Set();
    throw error;
  }
}

export class ChangedCode {
  readonly #keysByBlob = new Map<string, ReadonlySet<string>>();

  /** `baseBlobs` are the versions that the module's code may come from. */
  select(module: SourceModule, baseBlobs: readonly string[]): Selection {
    const earlier = baseBlobs.map((blob) => this.#keysOf(blob, dirname(module.file)));
    const units = unitsOf(module);
    return (span) => {
      const unit = units.findLast(({ start, end }) => start <= span.start && span.end <= end);
      return unit ? !earlier.some((keys) => keys.has(unit.key)) : earlier.length === 0;
    };
  }

  #keysOf(blob: string, folder: string): ReadonlySet<string> {
    const keys = this.#keysByBlob.get(blob) ?? keysIn(readBlob(folder, blob));
    this.#keysByBlob.set(blob, keys);
    return keys;
  }
}
