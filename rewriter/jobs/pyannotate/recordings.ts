/** Matches what pyannotate or MonkeyType saw to the project's functions as they stand now. */
import type { Trace } from "../../../collector/importers/monkeytype.ts";
import type { TypeInfoEntry } from "../../../collector/importers/type-info.ts";
import { parseArgument, type Signature } from "../../../collector/importers/type-strings.ts";
import type { Call } from "../../../collector/observations.ts";
import { digestOf, type Recordings } from "../../../collector/store.ts";
import type { Message } from "../../../messages/message.ts";
import { lineAt, type SourceModule } from "../../python/source/module.ts";
import type { FunctionDef, Parameter } from "../../python/source/syntax.ts";
import { functionsOf } from "../../python/source/walk.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { callsOfSignature, callsOfTrace } from "./calls.ts";
import { isStarred, mismatch, type Placed, parametersFor } from "./entries.ts";
import { message } from "./messages.ts";
import { ValueReader } from "./values.ts";

/** A stated signature, taken as one call. A type that is not of that simple form is unknown. */
function asSeen({ stated }: TypeInfoEntry): Signature[] {
  if (!stated) return [];
  const read = (text: string) =>
    parseArgument(text) ??
    parseArgument(text.replace(/[^*].*/s, "Any")) ?? { star: "" as const, type: { name: "Any" } };
  return [{ arguments: stated.arguments.map(read), result: read(stated.result).type }];
}

export class RecordingsBuilder {
  readonly #symbols: Symbols;
  readonly #modules = new Map<SourceModule, Map<FunctionDef, Call[]>>();

  constructor(symbols: Symbols) {
    this.#symbols = symbols;
  }

  /** Gives the reason if the entry cannot be added. */
  addEntry(module: SourceModule, placed: Placed): Message | undefined {
    const { def, entry, refusal } = placed;
    if (refusal) return refusal;
    const reader = new ValueReader(this.#symbols, module);
    const calls: Call[] = [];
    for (const signature of [...entry.seen, ...asSeen(entry)]) {
      const stars = signature.arguments.map(({ star }) => star);
      const parameters = parametersFor(placed, stars, entry.stated !== undefined);
      if (!parameters) return mismatch(module, def);
      calls.push(...callsOfSignature(def, parameters, signature, reader));
    }
    this.#add(module, def, calls);
    return undefined;
  }

  /** MonkeyType keeps no lines, so parameter names tell functions of one name apart. */
  addTraces(module: SourceModule, traces: readonly Trace[]): Message[] {
    const reader = new ValueReader(this.#symbols, module);
    const byName = new Map<string, FunctionDef[]>();
    for (const { def } of functionsOf(module)) {
      if (!decoratorNames(def).includes("overload"))
        byName.set(def.qualname, [...(byName.get(def.qualname) ?? []), def]);
    }
    const faults = new Map<string, Message>();
    for (const trace of traces) {
      const name = trace.qualname.replaceAll("<locals>.", "");
      const namesakes = byName.get(name) ?? [];
      const fitting = namesakes.filter(({ parameters }) => {
        const recorded = parameters.filter((it) => !isStarred(it) && trace.arguments.has(it.name));
        // MonkeyType 23.3 leaves out keyword-only parameters.
        const isCovered = (it: Parameter) =>
          recorded.includes(it) || isStarred(it) || it.kind === "keyword-only";
        return recorded.length === trace.arguments.size && parameters.every(isCovered);
      });
      for (const def of fitting) this.#add(module, def, callsOfTrace(def, trace, reader));
      if (fitting.length || name.includes("<")) continue;
      const gone = message("entry-unmatched", `there is no function ${name}`, {
        path: module.path,
      });
      faults.set(name, namesakes[0] ? mismatch(module, namesakes[0]) : gone);
    }
    return [...faults.values()];
  }

  #add(module: SourceModule, def: FunctionDef, calls: readonly Call[]): void {
    const functions = this.#modules.get(module) ?? new Map<FunctionDef, Call[]>();
    const known = functions.get(def) ?? [];
    known.push(...calls);
    this.#modules.set(module, functions.set(def, known));
  }

  build(): Recordings {
    const functions = [...this.#modules].flatMap(([module, calls]) => {
      const file = { path: module.path, digest: digestOf(module.bytes) };
      return [...calls].map(([def, made]) => ({
        code: { ...file, line: lineAt(module, def.start), name: def.name },
        calls: made,
      }));
    });
    return {
      files: [...this.#modules.keys()].map(({ path, bytes }) => ({ path, bytes })),
      functions,
    };
  }
}
