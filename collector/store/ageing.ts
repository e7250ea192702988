/**
 * Decides which facts are out of date. Nothing is deleted, and only the latest times are used, so
 * the order of merging does not matter.
 *
 * A fact gives way once the file of its test, script or caller has changed and that test file or
 * script has run again. But a process writes each fact for its first test only, so the fact stays
 * while another test file that made such a call has not run again.
 */
import type { StoredCall } from "./calls.ts";
import type { StoredValue } from "./values.ts";

export interface Sighting {
  readonly caller: string | null;
  readonly driver: string;
  readonly time: number;
}

/** For each function of a file, the outer classes of the calls that a test file made, or null for any. */
export type StoredCalled = readonly [
  digest: string,
  functions: readonly (readonly [line: number, name: string, OuterClasses[] | null])[],
];
type OuterClasses = Readonly<Record<string, string>>;

export interface History {
  /** When each version of each file last ran. */
  readonly versions: readonly { path: string; digest: string; time: number }[];
  /** When each test file or script last ran. */
  readonly drivers: ReadonlyMap<string, number>;
  called(path: string): readonly (Sighting & { readonly body: StoredCalled })[];
  snapshot(digest: string): Uint8Array | undefined;
}

function outerClass(value: StoredValue | undefined): string | undefined {
  if (typeof value !== "object" || value === null) return value ?? undefined;
  return value[0] === "grown" ? outerClass(value[1] as StoredValue) : value[0];
}

function hasClasses(call: StoredCall, classes: OuterClasses): boolean {
  return Object.entries(classes).every(
    ([name, outer]) => (outerClass(call[3][name]?.[0]) ?? outer) === outer,
  );
}

export class Ageing {
  readonly #history: History;
  readonly #versions = new Map<string, History["versions"][number][]>();
  readonly #changes = new Map<string, number>();
  readonly #files = new Map<string, string>();
  readonly #called = new Map<string, ReturnType<History["called"]>>();

  constructor(history: History) {
    this.#history = history;
    for (const version of history.versions.toSorted((a, b) => b.time - a.time)) {
      this.#versions.set(version.path, [...(this.#versions.get(version.path) ?? []), version]);
    }
  }

  isCurrent(sighting: Sighting): boolean {
    const { caller, driver, time } = sighting;
    const callerFile = caller?.slice(0, caller.lastIndexOf(":")) ?? "";
    const driverRan = driver ? this.#lastRun(driver) : Number.POSITIVE_INFINITY;
    const isOutdatedBy = (path: string, ranAgain: number) =>
      time <= this.#lastOldRun(path) && this.#lastOldRun(path) < ranAgain;
    return !(
      isOutdatedBy(this.#fileOf(driver), driverRan) ||
      isOutdatedBy(callerFile, Math.max(driverRan, this.#lastRun(callerFile)))
    );
  }

  /** Whether another test file may have shown it too: this call, or anything of the file. */
  isShared(sighting: Sighting, path: string, call?: StoredCall): boolean {
    if (!this.#called.has(path)) this.#called.set(path, this.#history.called(path));
    return (this.#called.get(path) ?? []).some(
      ({ driver, time, body: [digest, functions] }) =>
        driver !== sighting.driver &&
        time <= sighting.time &&
        (!call ||
          (digest === call[0] &&
            functions.some(
              ([line, name, given]) =>
                line === call[1] &&
                name === call[2] &&
                (given?.some((classes) => hasClasses(call, classes)) ?? true),
            ))),
    );
  }

  #lastRun(driver: string): number {
    return this.#history.drivers.get(driver) ?? -1;
  }

  /** When the file last ran with another text than its newest; -1 if it never has. */
  #lastOldRun(path: string): number {
    if (!this.#changes.has(path)) {
      const versions = this.#versions.get(path) ?? [];
      const newest = versions.filter(({ time }) => time === versions[0]?.time);
      const older = versions.slice(newest.length);
      const texts = older.length ? newest.map(({ digest }) => this.#text(digest)) : [];
      const changed = older.find(({ digest }) => !texts.includes(this.#text(digest)));
      this.#changes.set(path, changed?.time ?? -1);
    }
    return this.#changes.get(path) ?? -1;
  }

  /** Checkouts of one commit may differ in their line ends. */
  #text(digest: string): string {
    const bytes = this.#history.snapshot(digest);
    return bytes ? Buffer.from(bytes).toString("latin1").replaceAll("\r\n", "\n") : digest;
  }

  /** pytest names files from its own root folder, which may lie above or below the project's. */
  #fileOf(driver: string): string {
    if (!driver || this.#versions.has(driver)) return driver;
    if (!this.#files.has(driver)) {
      const [only, ...others] = [...this.#versions.keys()].filter(
        (path) => path.endsWith(`/${driver}`) || driver.endsWith(`/${path}`),
      );
      this.#files.set(driver, only && others.length === 0 ? only : "");
    }
    return this.#files.get(driver) ?? "";
  }
}
