import type { Span, Stmt } from "./syntax.ts";

/** Decoded text, without a byte-order mark and with its line ends as they were, and its syntax. */
export interface ParsedText {
  readonly text: string;
  readonly body: readonly Stmt[];
  /** Every comment, in order, from its `#` to the end of its line. */
  readonly comments: readonly Span[];
  /** The offset at which each line starts. */
  readonly lineStarts: readonly number[];
  /** True where it uses syntax that only Python 2 accepts. */
  readonly isPython2: boolean;
}

export interface SourceModule extends ParsedText {
  /** The file as it was read. */
  readonly bytes: Uint8Array;
  /** Absolute. */
  readonly file: string;
  /** Relative to the project root, with forward slashes. */
  readonly path: string;
  /** The dotted name under which it is imported. */
  readonly name: string;
  readonly isPackage: boolean;
  readonly isStub: boolean;
  readonly origin: "project" | "library" | "stdlib";
}

/** Finds and parses modules, once each and without importing them. */
export interface ModuleLoader {
  /** A file of the project. Throws a `Failure` if it cannot be read or parsed. */
  open(file: string): SourceModule;
  /** As a checker would: in the project, then typeshed's standard library, then installed packages. */
  find(name: string): SourceModule | undefined;
  /** As `find`, but for a library its source rather than its stub, where it has both. */
  findSource?(name: string): SourceModule | undefined;
  /** As `open`, but unchecked, and with each body parsed on first use. */
  skim?(file: string): SourceModule;
}

/** Counted from 1. */
export function lineAt({ lineStarts }: Pick<ParsedText, "lineStarts">, offset: number): number {
  let low = 0;
  let high = lineStarts.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((lineStarts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return low + 1;
}
