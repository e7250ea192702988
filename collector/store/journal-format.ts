/** Parses a journal as python-shim/typewitness/portable/journal.py writes it, piece by piece. */
import type { Fact, Topic } from "./schema.ts";
import type { FactSink } from "./writer.ts";

const VERSION = 2;
const HEADER = /^typewitness journal (\d+)\t(\d+)$/;
const NEWLINE = 10;

export class JournalFault extends Error {}

function unquoted(text: string | undefined): string | null {
  if (text === "null") return null;
  if (text?.[0] !== '"') throw new JournalFault("it is damaged");
  return text.includes("\\") ? (JSON.parse(text) as string) : text.slice(1, -1);
}

export class JournalParser {
  /** How many bytes have been parsed. A record that is not yet whole is left for later. */
  offset = 0;
  hasEnded = false;
  #time?: number;
  #script = "";

  /** `bytes` start at `offset`. */
  parse(bytes: Buffer, sink: FactSink): void {
    let start = 0;
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
      const line = bytes.toString("latin1", start, end);
      const fields = line.split("\t");
      if (this.#time === undefined) this.#time = timeInHeader(line);
      else if (fields[0] === "snapshot") {
        const contentEnd = end + 1 + Number(fields[2]);
        if (contentEnd >= bytes.length) break;
        if (bytes[contentEnd] !== NEWLINE) throw new JournalFault("it is damaged");
        sink.addSnapshot(fields[1] ?? "", bytes.subarray(end + 1, contentEnd));
        end = contentEnd;
      } else this.#record(fields, this.#time, sink);
      start = end + 1;
    }
    if (this.#time === undefined && bytes.length > "typewitness journal".length * 2) {
      throw new JournalFault("it is no journal");
    }
    this.offset += start;
  }

  #record([topic, subject, quotedTest, caller, body]: string[], time: number, sink: FactSink) {
    if (topic === "end") this.hasEnded = true;
    else if (topic === "script") {
      this.#script = unquoted(subject) ?? "";
      sink.addFact(["driver", this.#script, "null", null, null, "", time]);
    } else {
      if (body === undefined) throw new JournalFault("it is damaged");
      JSON.parse(body);
      const test = unquoted(quotedTest);
      const hasWitness = test !== null || caller !== "null";
      const driver = hasWitness ? (test?.split("::", 1)[0] ?? this.#script) : "";
      const row = [topic as Topic, unquoted(subject) ?? "", body, test, unquoted(caller)] as const;
      sink.addFact([...row, driver, time] satisfies Fact);
    }
  }
}

function timeInHeader(line: string): number {
  const [, version, time] = HEADER.exec(line) ?? /^typewitness journal (\d+)/.exec(line) ?? [];
  if (Number(version) > VERSION) throw new JournalFault("a newer release wrote it");
  if (time === undefined) throw new JournalFault("it is no journal");
  return Number(time);
}
