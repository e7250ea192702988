/**
 * Stands in for better-sqlite3 in the wheel, whose Node is new enough to have SQLite built in.
 * So one wheel fits every platform. It offers only what collector/store uses.
 */
import { existsSync } from "node:fs";

/** From `node:sqlite`, which the types of Node 20 lack. */
interface BuiltInStatement {
  run(...values: unknown[]): unknown;
  get(...values: unknown[]): unknown;
  all(...values: unknown[]): unknown[];
  iterate(...values: unknown[]): IterableIterator<unknown>;
  setReturnArrays(enabled: boolean): void;
}

interface BuiltInDatabase {
  readonly isTransaction: boolean;
  prepare(sql: string): BuiltInStatement;
  exec(sql: string): void;
  close(): void;
}

// On some versions of Node, loading it warns that it is experimental.
const { emitWarning } = process;
process.emitWarning = () => {};
const { DatabaseSync } = process.getBuiltinModule("node:sqlite") as {
  DatabaseSync: new (path: string, options: { timeout: number }) => BuiltInDatabase;
};
process.emitWarning = emitWarning;

/** SQLite's primary result codes, from 1. */
const CODES =
  "ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT NOTFOUND FULL CANTOPEN PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT RANGE NOTADB".split(
    " ",
  );

function withCodes<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { errcode } = error as { errcode?: number };
    if (errcode) Object.assign(error as Error, { code: `SQLITE_${CODES[(errcode & 0xff) - 1]}` });
    throw error;
  }
}

class Statement {
  readonly #inner: BuiltInStatement;
  #shape = (row: unknown) => row;

  constructor(inner: BuiltInStatement) {
    this.#inner = inner;
  }

  raw(): this {
    this.#inner.setReturnArrays(true);
    return this;
  }

  pluck(): this {
    this.#shape = (row) => (row as unknown[] | undefined)?.[0];
    return this.raw();
  }

  run(...values: unknown[]): unknown {
    return withCodes(() => this.#inner.run(...values.flat()));
  }

  get(...values: unknown[]): unknown {
    return this.#shape(withCodes(() => this.#inner.get(...values.flat())));
  }

  all(...values: unknown[]): unknown[] {
    return withCodes(() => this.#inner.all(...values.flat())).map(this.#shape);
  }

  *iterate(...values: unknown[]): Generator<unknown> {
    const rows = withCodes(() => this.#inner.iterate(...values.flat()));
    for (let row = withCodes(() => rows.next()); !row.done; row = withCodes(() => rows.next())) {
      yield this.#shape(row.value);
    }
  }
}

export default class Database {
  readonly #inner: BuiltInDatabase;

  constructor(path: string, { timeout = 5000, fileMustExist = false } = {}) {
    if (fileMustExist && !existsSync(path)) {
      throw Object.assign(new Error("unable to open database file"), { code: "SQLITE_CANTOPEN" });
    }
    this.#inner = withCodes(() => new DatabaseSync(path, { timeout }));
  }

  prepare(sql: string): Statement {
    return new Statement(withCodes(() => this.#inner.prepare(sql)));
  }

  exec(sql: string): this {
    withCodes(() => this.#inner.exec(sql));
    return this;
  }

  pragma(source: string, { simple = false } = {}): unknown {
    const statement = this.prepare(`pragma ${source}`);
    return simple ? statement.pluck().get() : statement.all();
  }

  transaction<Result>(work: () => Result): (() => Result) & { immediate(): Result } {
    const run = (begin: string): Result => {
      const [start, commit, undo] = this.#inner.isTransaction
        ? ["savepoint nested", "release nested", "rollback to nested; release nested"]
        : [begin, "commit", "rollback"];
      this.exec(start);
      try {
        const result = work();
        this.exec(commit);
        return result;
      } catch (error) {
        // After some errors, such as a full disk, SQLite has rolled back by itself.
        if (this.#inner.isTransaction) this.exec(undo);
        throw error;
      }
    };
    return Object.assign(() => run("begin"), { immediate: () => run("begin immediate") });
  }

  close(): void {
    this.#inner.close();
  }
}
