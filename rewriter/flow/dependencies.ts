/** Tracks which task read which value, so that only the work that a change affects is redone. */
export class Dependencies {
  #running: Task | undefined;

  get running(): Task | undefined {
    return this.#running;
  }

  /** Runs a task if it is stale, and returns whether it was. */
  refresh(task: Task): boolean {
    if (!task.isStale) return false;
    task.isStale = false;
    const outer = this.#running;
    this.#running = task;
    try {
      task.run();
    } finally {
      this.#running = outer;
    }
    return true;
  }
}

export interface Task {
  isStale: boolean;
  run(): void;
}

export function task(run: () => void): Task {
  return { isStale: true, run };
}

/** A value that knows which tasks have read it. */
export class Signal<Value> {
  readonly #dependencies: Dependencies;
  #value: Value;
  #key = "";
  readonly #history: string[] = [];
  #readers: Task[] | undefined;

  constructor(dependencies: Dependencies, value: Value) {
    this.#dependencies = dependencies;
    this.#value = value;
  }

  read(): Value {
    const task = this.#dependencies.running;
    if (task && this.#readers?.at(-1) !== task) {
      if (this.#readers) this.#readers.push(task);
      else this.#readers = [task];
    }
    return this.#value;
  }

  /** Reads without depending on the value. */
  peek(): Value {
    return this.#value;
  }

  /** Values with equal keys count as the same. */
  write(value: Value, key: string): void {
    this.#value = value;
    if (key === this.#key) return;
    this.#key = key;
    this.invalidateReaders();
  }

  /** Two values can keep answering each other's change. The second time round, this one stays. */
  settle(value: Value, key: string): void {
    const history = this.#history;
    if (key === this.#key) return;
    if (history.includes(key) && new Set(history).size < history.length) return;
    history.push(key);
    this.write(value, key);
  }

  invalidateReaders(): void {
    for (const reader of this.#readers ?? []) reader.isStale = true;
    this.#readers = undefined;
  }
}

/** A value that many tasks need. It is worked out again only when what it read has changed. */
export function memo<Value>(dependencies: Dependencies, work: () => Value): () => Value {
  const signal = new Signal<Value | undefined>(dependencies, undefined);
  let isStale = true;
  const own: Task = {
    get isStale() {
      return isStale;
    },
    set isStale(value) {
      if (value && !isStale) signal.invalidateReaders();
      isStale = value;
    },
    run: () => signal.write(work(), ""),
  };
  return () => {
    dependencies.refresh(own);
    return signal.read() as Value;
  };
}
