import { TextFault } from "./messages.ts";

interface Sign {
  readonly what: string;
  readonly offset: number;
}

/** Gathers the signs of which major version of Python a text is written for. */
export class Dialect {
  #python2?: Sign;
  #python3?: Sign;
  #leansTo2 = false;

  onlyPython2(what: string, offset: number): void {
    this.#python2 ??= { what, offset };
  }

  onlyPython3(what: string, offset: number): void {
    this.#python3 ??= { what, offset };
  }

  /** For what makes sense only in Python 2, but is no reason to refuse a file with signs of Python 3. */
  likelyPython2(): void {
    this.#leansTo2 = true;
  }

  get isPython3(): boolean {
    return this.#python3 !== undefined;
  }

  /** Throws if the signs contradict each other. */
  isPython2(lineOf: (offset: number) => number): boolean {
    const [two, three] = [this.#python2, this.#python3];
    if (!two || !three) return !three && (two !== undefined || this.#leansTo2);
    const text = `Python 3 does not allow ${two.what}, and Python 2 does not allow ${three.what} (line ${lineOf(three.offset)})`;
    throw new TextFault(text, two.offset);
  }
}
