/** Finds today's function for code that was recorded in any version of its file. */
import type {
  Call,
  CodePlace,
  Observations,
  Value,
  Variables,
} from "../../../collector/observations.ts";
import { Failure } from "../../../messages/message.ts";
import { decodeSource } from "../../python/source/encoding.ts";
import { lineAt, type ParsedText, type SourceModule } from "../../python/source/module.ts";
import { parseText } from "../../python/source/parse.ts";
import type { FunctionDef } from "../../python/source/syntax.ts";
import { functionsOf } from "../../python/source/walk.ts";
import { fingerprint } from "./fingerprint.ts";

export interface Recordings {
  calls(def: FunctionDef): readonly Call[];
  locals(def: FunctionDef): Variables;
  /** True where it was recorded, but never as it now stands. */
  changed(def: FunctionDef): boolean;
  /** The function as it stood in the recorded versions of its file. */
  recordedAs(def: FunctionDef): readonly FunctionDef[];
  /** Undefined for a lambda, and for a function that has changed or gone. */
  defAt(place: CodePlace): FunctionDef | undefined;
}

/** The functions of one version of a file. */
class Version {
  readonly #byLine = new Map<string, FunctionDef>();
  readonly #byName = new Map<string, FunctionDef[]>();

  constructor(parsed: ParsedText) {
    for (const { def } of functionsOf(parsed)) {
      this.#byName.set(def.qualname, [...this.namesakes(def), def]);
      // Which of these lines Python reports depends on its version and on the decorators' layout.
      const last = lineAt(parsed, def.header.start);
      for (let line = lineAt(parsed, def.start); line <= last; line++)
        this.#byLine.set(`${line}:${def.name.normalize("NFKC")}`, def);
    }
  }

  at({ line, name }: CodePlace): FunctionDef | undefined {
    return this.#byLine.get(`${line}:${name}`);
  }

  namesakes({ qualname }: FunctionDef): readonly FunctionDef[] {
    return this.#byName.get(qualname) ?? [];
  }
}

export function matchRecordings(module: SourceModule, observations: Observations): Recordings {
  const current = new Version(module);
  const versions = new Map<string, Version | undefined>();

  const versionOf = (digest: string): Version | undefined => {
    if (!versions.has(digest)) {
      const bytes = observations.snapshot(digest);
      const isCurrent = !bytes || Buffer.compare(bytes, module.bytes) === 0;
      versions.set(digest, isCurrent ? current : parseVersion(bytes));
    }
    return versions.get(digest);
  };

  const follow = (place: CodePlace): { def: FunctionDef; isSame: boolean } | undefined => {
    const version = place.path === module.path ? versionOf(place.digest) : undefined;
    const then = version?.at(place);
    if (!version || !then) return undefined;
    if (version === current) return { def: then, isSame: true };
    const candidates = current.namesakes(then);
    const inPlace = candidates[version.namesakes(then).indexOf(then)];
    const print = fingerprint(then);
    const same = [inPlace, ...candidates].find((def) => def && fingerprint(def) === print);
    return same ? { def: same, isSame: true } : inPlace && { def: inPlace, isSame: false };
  };

  const calls = new Map<FunctionDef, Call[]>();
  const locals = new Map<FunctionDef, Record<string, readonly Value[]>>();
  const outdated = new Set<FunctionDef>();
  for (const recorded of observations.functionsIn(module.path)) {
    const match = follow(recorded.code);
    if (!match) continue;
    const { def, isSame } = match;
    if (!isSame) {
      outdated.add(def);
      continue;
    }
    calls.set(def, [...(calls.get(def) ?? []), ...recorded.calls]);
    const variables: Record<string, readonly Value[]> = locals.get(def) ?? Object.create(null);
    for (const [name, values] of Object.entries(recorded.locals))
      variables[name] = [...(variables[name] ?? []), ...values];
    locals.set(def, variables);
  }

  return {
    calls: (def) => calls.get(def) ?? [],
    locals: (def) => locals.get(def) ?? {},
    changed: (def) => outdated.has(def) && !calls.has(def),
    recordedAs(def) {
      const position = current.namesakes(def).indexOf(def);
      return [...versions.values()].flatMap((version) => version?.namesakes(def)[position] ?? []);
    },
    defAt(place) {
      const match = follow(place);
      return match?.isSame ? match.def : undefined;
    },
  };
}

function parseVersion(bytes: Uint8Array): Version | undefined {
  try {
    return new Version(parseText(decodeSource(bytes)));
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** Python names such as `constructor` must not reach JavaScript's prototypes. */
export function own(variables: Variables, name: string): Variables[string] {
  return (Object.hasOwn(variables, name) && variables[name]) || [];
}
