/** Work that is redone when something that it read has changed. */
export class Task {
  isStale = true;
  readonly #work: () => void;
  static current: Task | undefined;

  constructor(work: () => void) {
    this.#work = work;
  }

  /** Returns whether there was anything to do. */
  refresh(): boolean {
    if (!this.isStale) return false;
    this.isStale = false;
    const outer = Task.current;
    Task.current = this;
    try {
      this.#work();
    } finally {
      Task.current = outer;
    }
    return true;
  }
}

/** A value that knows which tasks have read it. */
export class Signal<Value> {
  #value: Value;
  #key = "";
  readonly #history: string[] = [];
  #readers: Task[] | undefined;

  constructor(value: Value) {
    this.#value = value;
  }

  read(): Value {
    const task = Task.current;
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
    this.wakeReaders();
  }

  /** Two values can keep answering each other's change. The second time round, this one stays. */
  settle(value: Value, key: string): void {
    const history = this.#history;
    if (key === this.#key) return;
    if (history.includes(key) && new Set(history).size < history.length) return;
    history.push(key);
    this.write(value, key);
  }

  wakeReaders(): void {
    for (const reader of this.#readers ?? []) reader.isStale = true;
    this.#readers = undefined;
  }
}
