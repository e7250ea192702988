/**
 * A checker that is never asked the same thing twice, in one run or the next. What it says of a
 * file is kept under the texts of that file and of all that it imports, and under the environment.
 * The repair loop is deterministic, so a second run replays the first without starting the checker.
 */

import { join } from "node:path";
import {
  Blocked,
  byFile,
  type Checker,
  type Diagnostic,
  type Overlay,
  tryCheck,
} from "../../../checker/checker.ts";
import type { Message } from "../../../messages/message.ts";
import { cached } from "../../python/memoize.ts";
import { hashOf, readCacheFile, writeCacheFile } from "./cache-file.ts";
import type { Snapshot } from "./snapshot.ts";

interface Answer {
  readonly diagnostics?: readonly Diagnostic[];
  readonly messages?: readonly Message[];
  /** Why the checker stopped at these diagnostics. */
  readonly blocked?: Message;
}

/** Answers that this run did not need are kept for other commands, up to this many. */
const MOST_UNUSED = 10_000;

export class CachedChecker implements Checker {
  readonly snapshot: Snapshot;
  readonly name;
  readonly version;
  readonly readsPython2;
  readonly configFile;
  readonly plugins;
  readonly infersResults;
  readonly followsImports;
  readonly paysPerFile;
  readonly #inner: Checker;
  readonly #file: string | undefined;
  readonly #used = new Map<string, Answer>();
  #stored: Map<string, Answer> | undefined;
  /** Most of what is said in one round is said again in the next. */
  readonly #distinct = new Map<string, Diagnostic>();
  #hasNews = false;
  /** A check that was given up for lack of time may still be running. */
  #running: Promise<unknown> = Promise.resolve();

  /** Without a folder, answers last for this run only. */
  constructor(inner: Checker, snapshot: Snapshot, folder: string | undefined) {
    this.#inner = inner;
    this.snapshot = snapshot;
    this.#file = folder && join(folder, `answers-${inner.name}`);
    this.name = inner.name;
    this.version = inner.version;
    this.readsPython2 = inner.readsPython2;
    this.configFile = inner.configFile;
    this.plugins = inner.plugins;
    this.infersResults = inner.infersResults;
    this.followsImports = inner.followsImports;
    this.paysPerFile = inner.paysPerFile;
  }

  covers = (file: string) => this.#inner.covers(file);
  excludes = (file: string) => this.#inner.excludes(file);
  ignores = (file: string, moduleName: string) => this.#inner.ignores(file, moduleName);
  inputs = () => this.#inner.inputs();

  async headStart(files: readonly string[]): Promise<void> {
    const { missing, request } = this.#lookUp(files, new Map());
    if (missing.length && !this.#find(request)) await this.#inner.headStart(missing);
  }

  check(files: readonly string[], overlay: Overlay = new Map()): Promise<Diagnostic[]> {
    const result = this.#running.then(() => this.#check(files, overlay));
    this.#running = result.catch(() => {});
    return result;
  }

  async explain(diagnostics: readonly Diagnostic[]): Promise<Message[]> {
    // The cause of a missing import may lie in any file.
    const key = hashOf(JSON.stringify(diagnostics), this.snapshot.layout);
    const messages = this.#find(key)?.messages ?? (await this.#inner.explain(diagnostics));
    if (!this.#find(key)) this.#keep(key, { messages });
    return [...messages];
  }

  async refresh(): Promise<void> {
    throw new Error("A cached checker serves one state of the files.");
  }

  async close(): Promise<void> {
    await this.#inner.close();
    if (!this.#file || !this.#hasNews || !this.snapshot.isCurrent) return;
    const unused = [...(this.#stored ?? [])].filter(([key]) => !this.#used.has(key));
    const answers = new Map([...unused.slice(-MOST_UNUSED), ...this.#used]);
    writeCacheFile(this.#file, this.snapshot.environment, answers);
  }

  async #check(files: readonly string[], overlay: Overlay): Promise<Diagnostic[]> {
    const { keyFor, missing, request } = this.#lookUp(files, overlay);
    const { blocked, diagnostics = [] } = this.#find(request) ?? {};
    if (blocked) throw new Blocked(blocked, diagnostics);
    if (missing.length) {
      const answer = await tryCheck(this.#inner, missing, overlay);
      if (answer.blocked) {
        this.#keep(request, { ...answer, blocked: answer.blocked.reason });
        throw answer.blocked;
      }
      const found = byFile(
        answer.diagnostics.map((each) =>
          cached(this.#distinct, hashOf(JSON.stringify(each)), () => each),
        ),
      );
      for (const file of missing) this.#keep(keyFor(file), { diagnostics: found.get(file) ?? [] });
    }
    return files.flatMap((file) => this.#find(keyFor(file))?.diagnostics ?? []);
  }

  #lookUp(files: readonly string[], overlay: Overlay) {
    const { graph } = this.snapshot;
    const keys = graph.keysOf(files, overlay);
    const request = hashOf("request", files.map((file) => keys.get(file)).join());
    const isOpaque = this.plugins.length > 0 || !this.followsImports;
    const keyFor = (file: string) => (isOpaque ? hashOf(request, file) : (keys.get(file) ?? ""));
    const unknown = files.filter((file) => !this.#find(keyFor(file)));
    if (this.paysPerFile) return { keyFor, request, missing: unknown };
    // mypy reads what they import anyway, and might not find it unless it is named.
    const needed = graph.closureOf(unknown, overlay);
    return { keyFor, request, missing: files.filter((file) => needed.has(file)) };
  }

  #find(key: string): Answer | undefined {
    this.#stored ??=
      (this.#file && readCacheFile(this.#file, this.snapshot.environment)) || new Map();
    const answer = this.#used.get(key) ?? this.#stored.get(key);
    if (answer) this.#used.set(key, answer);
    return answer;
  }

  #keep(key: string, answer: Answer): void {
    this.#used.set(key, answer);
    this.#hasNews = true;
  }
}
