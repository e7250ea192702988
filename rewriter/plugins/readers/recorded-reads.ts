/** What a recorded read of annotations means, judged by the code of the reader. */

import type { AnnotationRead, Observations, ReaderFrame } from "../../../collector/observations.ts";
import { Failure } from "../../../messages/message.ts";
import { cached } from "../../python/memoize.ts";
import { decodeSource } from "../../python/source/encoding.ts";
import { lineAt, type SourceModule } from "../../python/source/module.ts";
import {
  callOf,
  codeOf,
  isTarget,
  lastName,
  type Occurrence,
  occurrenceAt,
  positionAt,
  stringOf,
} from "../../python/source/occurrences.ts";
import { parseOutline } from "../../python/source/outline.ts";
import { apiNamed, evaluatesStrings, useThrough } from "./introspection.ts";
import { newFrame } from "./search.ts";
import { ignoresAnnotations } from "./sources.ts";
import { strongest, type Tracer } from "./tracer.ts";
import { ITSELF, type Use } from "./tracked.ts";

/** They stand in for `inspect` and `typing`, so the reader is whoever called them. */
const BACKPORTS = /^(typing_extensions|funcsigs|typing_inspect)\b/;

/** Looser than the names of the functions, which have private and compatible variants. */
const READER = String.raw`\w*(?:signature|from_callable|argspec|callargs|type_hints|annotat(?:ions|e__)|source)\w*`;
const ALIAS = new RegExp(
  String.raw`\b${READER} as (\w+)|\b(\w+) = (?:[\w.]*partial\(\s*)?[\w.]*${READER}\b(?!\()`,
  "g",
);

/** Matches the names under which the text may call a reader. */
function readerNamesIn(text: string): RegExp {
  const aliases = [...text.matchAll(ALIAS)].map(([, imported, assigned]) => imported ?? assigned);
  return new RegExp(String.raw`\b(?:${[READER, ...aliases].join("|")})\b`, "g");
}

const nameOf = ({ module, qualifiedName }: ReaderFrame) =>
  [module, ...qualifiedName.split(".").filter((part) => !part.startsWith("<"))]
    .filter(Boolean)
    .join(".");

export class RecordedReads {
  readonly #tracer: Tracer;
  readonly #snapshot: Observations["snapshot"];
  readonly #open: (frame: ReaderFrame) => SourceModule | undefined;
  readonly #versions = new Map<string, SourceModule>();
  readonly #reads = new WeakMap<SourceModule, Occurrence[]>();
  readonly #uses = new Map<string, Use | undefined>();

  constructor(
    tracer: Tracer,
    snapshot: Observations["snapshot"],
    open: (frame: ReaderFrame) => SourceModule | undefined,
  ) {
    this.#tracer = tracer;
    this.#snapshot = snapshot;
    this.#open = open;
  }

  useOf({ api, readers }: AnnotationRead): Use | undefined {
    return cached(this.#uses, JSON.stringify([api, readers]), () => this.#judge(api, readers));
  }

  #judge(recordedApi: string, all: readonly ReaderFrame[]): Use | undefined {
    const { context } = this.#tracer;
    const first = all.findIndex(({ module }) => !BACKPORTS.test(module));
    const [reader, ...callers] = all.slice(Math.max(first, 0));
    const backport = all[first - 1];
    const name = backport && apiNamed(backport.qualifiedName) ? nameOf(backport) : recordedApi;
    if (!reader) return undefined;
    // A plugin may know the reader by the function that the project calls.
    const foreign = [reader, ...callers].filter((_, index, frames) =>
      frames.slice(1, index + 1).every(({ origin }) => origin === "library"),
    );
    for (const frame of foreign.toReversed()) {
      const answer = context.ask(context.spellingsOf(frame), "argument");
      if (answer) return answer;
    }

    const api = apiNamed(name);
    const use = useThrough(nameOf(reader), name);
    const byItself = api?.effect && { ...use, effect: api.effect };
    if (reader.origin !== "project" && ignoresAnnotations(reader.module)) return byItself;
    if (!api) return use;
    const { gives: kind, layers = [] } = api;
    if (!kind) return byItself;
    const reads = this.#readsAt(reader);
    if (!reads.length) return use;
    const trace = this.#tracer.trace((search) => {
      for (const at of reads) {
        const frame = { ...newFrame(at.scopes.at(-1)), recorded: callers };
        if (evaluatesStrings(at)) search.note(ITSELF, { ...use, effect: "reads" });
        search.flow(at, { kind, layers, member: ITSELF, use }, frame);
      }
    });
    return strongest([byItself, trace.of(ITSELF)]);
  }

  /** The expressions of today's source that may have been running. */
  #readsAt(frame: ReaderFrame): Occurrence[] {
    const module = this.#open(frame);
    if (!module || module.isStub) return [];
    const isOnLine = ({ module, expr }: Occurrence) =>
      lineAt(module, expr.start) <= frame.line && frame.line <= lineAt(module, expr.end - 1);
    const then = this.#versionAt(frame, module);
    const all = this.#readsIn(then);
    if (then === module) return all.filter(isOnLine);
    // The file has changed, if only by a rewrite: take the read with the same rank in its function.
    const now = this.#readsIn(module);
    return all.filter(isOnLine).flatMap((at) => {
      const isBeside = ({ scopes }: Occurrence) =>
        scopes.at(-1)?.qualname === at.scopes.at(-1)?.qualname;
      const [old, current] = [all.filter(isBeside), now.filter(isBeside)];
      return old.length === current.length ? (current[old.indexOf(at)] ?? []) : current;
    });
  }

  #versionAt({ digest }: ReaderFrame, module: SourceModule): SourceModule {
    const bytes = digest && this.#snapshot(digest);
    if (!bytes || Buffer.compare(bytes, module.bytes) === 0) return module;
    try {
      return cached(this.#versions, digest, () => ({
        ...module,
        ...parseOutline(decodeSource(bytes)),
      }));
    } catch (error) {
      if (error instanceof Failure) return module;
      throw error;
    }
  }

  #readsIn(module: SourceModule): Occurrence[] {
    return cached(this.#reads, module, () =>
      [...codeOf(module).matchAll(readerNamesIn(module.text))].flatMap(({ 0: word, index }) => {
        if (!word.startsWith("__annotat") && module.text[index + word.length] !== "(") return [];
        const position = positionAt(module, index);
        const at = position && occurrenceAt(position, index);
        if (!at || isTarget(at)) return [];
        if (stringOf(at.expr) === word)
          return at.parent?.expr.kind === "compare" ? at : (at.parent ?? []);
        if (lastName(at.expr) !== word) return [];
        return word.startsWith("__annotat") ? at : (callOf(at) ?? []);
      }),
    );
  }
}
