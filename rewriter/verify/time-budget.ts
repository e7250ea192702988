/** The time that is left for verification. Without a limit it never runs out. */
export class TimeBudget {
  readonly seconds: number;
  readonly #deadline: number;
  /** In milliseconds. */
  #wholeCheck = 0;

  constructor(seconds = Number.POSITIVE_INFINITY) {
    this.seconds = seconds;
    this.#deadline = performance.now() + seconds * 1000;
  }

  /** How many more checks of the whole text would fit. */
  get checksLeft(): number {
    return (this.#deadline - performance.now()) / Math.max(1, this.#wholeCheck);
  }

  /** Nothing where the time runs out first. The check is then left to be closed with its checker. */
  async within<Result>(check: () => Promise<Result>, isWhole = false): Promise<Result | undefined> {
    const started = performance.now();
    const left = this.#deadline - started;
    if (left <= 0) return undefined;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => {
      // A longer wait would overflow the timer.
      if (left < 2 ** 31) timer = setTimeout(() => resolve(undefined), left);
    });
    try {
      return await Promise.race([check(), late]);
    } finally {
      clearTimeout(timer);
      if (isWhole) this.#wholeCheck = performance.now() - started;
    }
  }
}
