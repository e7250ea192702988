/** Answers the rewriter's questions from an open store, reading only what is asked for. */
import { inflateSync } from "node:zlib";
import type {
  AnnotationRead,
  Call,
  ClassId,
  CodePlace,
  Interpreter,
  Observations,
  RecordedClass,
  RecordedFunction,
  Value,
  Variables,
} from "../observations.ts";
import { Ageing, type Sighting, type StoredCalled } from "./ageing.ts";
import { decodeRead, type StoredRead } from "./annotation-reads.ts";
import { decodeCall, isOnlyEntry, type StoredCall } from "./calls.ts";
import { assembleClass, intersectVariants, type StoredClass } from "./classes.ts";
import { type Connection, factsOf, storeFailure } from "./database.ts";
import type { Topic } from "./schema.ts";
import { decodeValue, type StoredValue } from "./values.ts";

interface Row<Body> extends Sighting {
  readonly body: Body;
  readonly test: string | null;
}

type StoredVariable = readonly [name: string, value: StoredValue];
type StoredLocal = readonly [digest: string, line: number, name: string, ...StoredVariable];
type StoredInterpreter = readonly [string, Interpreter["version"], readonly string[]];

interface FunctionFacts {
  readonly code: CodePlace;
  readonly calls: Call[];
  readonly entries: Call[];
  readonly locals: StoredVariable[];
}

function toVariables(stored: readonly StoredVariable[]): Variables {
  // No prototype: `constructor` is a fine name for a Python variable.
  const variables: Record<string, Value[]> = Object.create(null);
  for (const [name, value] of stored) {
    variables[name] ??= [];
    variables[name].push(decodeValue(value));
  }
  return variables;
}

/** One per executable, with the longest search path first and what the others add after it. */
function toInterpreters(stored: readonly StoredInterpreter[]): Interpreter[] {
  const found = new Map<string, Interpreter>();
  for (const [executable, version, path] of stored.toSorted((a, b) => b[2].length - a[2].length)) {
    const key = `${executable}\0${version}`;
    const searchPath = [...new Set([...(found.get(key)?.searchPath ?? []), ...path])];
    found.set(key, { executable, version, searchPath });
  }
  return [...found.keys()].sort().map((key) => found.get(key) as Interpreter);
}

function byPlace({ code: a }: FunctionFacts, { code: b }: FunctionFacts): number {
  if (a.digest !== b.digest) return a.digest < b.digest ? -1 : 1;
  return a.line - b.line || (a.name < b.name ? -1 : 1);
}

export class StoreReader implements Observations {
  readonly #connection: Connection;
  readonly #path: string;
  readonly #select;
  #ageing?: Ageing;
  readonly #classes = new Map<ClassId, RecordedClass | undefined>();
  readonly #functions = new Map<string, readonly RecordedFunction[]>();
  readonly #variables = new Map<string, Variables>();

  constructor(connection: Connection, path: string) {
    this.#connection = connection;
    this.#path = path;
    this.#select = connection.prepare(`
      select body, test, caller, driver, time from (${factsOf(connection)})
      where topic = ? and subject = ?
      order by body, test is null, caller is null, test, caller`);
  }

  #guarded<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      throw storeFailure(error, this.#path);
    }
  }

  #rows(topic: Topic, subject: string): Row<string>[] {
    return this.#guarded(() => this.#select.all(topic, subject) as Row<string>[]);
  }

  #parsed<Body>(row: Row<string>): Row<Body> {
    return { ...row, body: this.#guarded(() => JSON.parse(row.body) as Body) };
  }

  #readAgeing(): Ageing {
    const query = `select subject, body, time from (${factsOf(this.#connection)}) where topic = ?`;
    const all = (topic: Topic) =>
      this.#connection.prepare(query).raw().all(topic) as [string, string, number][];
    return new Ageing({
      versions: all("file").map(([path, body, time]) => ({ path, digest: JSON.parse(body), time })),
      drivers: new Map(all("driver").map(([path, , time]) => [path, time])),
      called: (path) => this.#rows("called", path).map((row) => this.#parsed<StoredCalled>(row)),
      snapshot: (digest) => this.snapshot(digest),
    });
  }

  /** Each fact that is not out of date, once, with its best witness. `path` is the subject's file. */
  #facts<Body>(topic: Topic, subject: string, path = subject): Row<Body>[] {
    this.#ageing ??= this.#guarded(() => this.#readAgeing());
    const ageing = this.#ageing;
    const kept = new Map<string, Row<Body>>();
    for (const row of this.#rows(topic, subject)) {
      const earlier = kept.get(row.body);
      if (earlier?.test || earlier?.caller) continue;
      const fact = this.#parsed<Body>(row);
      const call = topic === "call" ? (fact.body as StoredCall) : undefined;
      if (ageing.isCurrent(row)) kept.set(row.body, fact);
      else if (ageing.isShared(row, path, call)) {
        kept.set(row.body, { ...fact, test: null, caller: null });
      }
    }
    return [...kept.values()];
  }

  #bodies<Body>(topic: Topic, subject: string, path?: string): Body[] {
    return this.#facts<Body>(topic, subject, path).map(({ body }) => body);
  }

  interpreters(): Interpreter[] {
    return toInterpreters(this.#bodies("interpreter", ""));
  }

  paths(): string[] {
    const query = "select distinct subject from fact where topic = 'file' order by subject";
    return this.#guarded(() => this.#connection.prepare(query).pluck().all() as string[]);
  }

  functionsIn(path: string): readonly RecordedFunction[] {
    const functions = this.#functions.get(path) ?? this.#readFunctions(path);
    this.#functions.set(path, functions);
    return functions;
  }

  #readFunctions(path: string): RecordedFunction[] {
    const functions = new Map<string, FunctionFacts>();
    const at = (digest: string, line: number, name: string): FunctionFacts => {
      const key = `${digest} ${line} ${name}`;
      const code = { path, digest, line, name };
      if (!functions.has(key)) functions.set(key, { code, calls: [], entries: [], locals: [] });
      return functions.get(key) as FunctionFacts;
    };
    for (const { body: stored, test, caller } of this.#facts<StoredCall>("call", path)) {
      const { calls, entries } = at(stored[0], stored[1], stored[2]);
      (isOnlyEntry(stored) ? entries : calls).push(decodeCall(stored, test, caller));
    }
    for (const [digest, line, name, ...local] of this.#bodies<StoredLocal>("local", path)) {
      at(digest, line, name).locals.push(local);
    }
    return [...functions.values()].sort(byPlace).map(({ code, calls, entries, locals }) => ({
      code,
      calls: calls.length > 0 ? calls : entries,
      locals: toVariables(locals),
    }));
  }

  variablesIn(path: string): Variables {
    const variables = this.#variables.get(path) ?? toVariables(this.#bodies("variable", path));
    this.#variables.set(path, variables);
    return variables;
  }

  annotationReadsIn(path: string): AnnotationRead[] {
    return this.#bodies<StoredRead>("read", path).map((stored) => decodeRead(path, stored));
  }

  class(id: ClassId): RecordedClass | undefined {
    if (!this.#classes.has(id)) this.#classes.set(id, this.#readClass(id));
    return this.#classes.get(id);
  }

  #readClass(id: ClassId): RecordedClass | undefined {
    const read = (of: ClassId) => intersectVariants(this.#bodies<StoredClass>("class", of));
    const stored = read(id);
    if (!stored) return undefined;
    const ancestry = stored[2].map(read).filter((ancestor) => ancestor !== undefined);
    return {
      ...assembleClass(id, stored, ancestry, this.#bodies("export", id)),
      attributes: toVariables(this.#bodies("attribute", id, stored[1] ?? "")),
    };
  }

  snapshot(digest: string): Uint8Array | undefined {
    return this.#guarded(() => {
      const select = this.#connection.prepare("select bytes from snapshot where digest = ?");
      const compressed = select.pluck().get(digest) as Uint8Array | undefined;
      return compressed && inflateSync(compressed);
    });
  }

  close(): void {
    this.#connection.close();
  }
}
