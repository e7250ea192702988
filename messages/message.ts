/** Something the user should know. Its name is stable and listed in docs/messages.md. */
export interface Message {
  readonly name: string;
  /** What happened, naming the cause. */
  readonly text: string;
  /** What to do about it. */
  readonly next: string;
  /** Relative to the project root, with forward slashes. */
  readonly path?: string;
  readonly line?: number;
}

export interface MessageKind {
  readonly meaning: string;
  readonly next: string;
}

type Details = Partial<Pick<Message, "next" | "path" | "line">>;

/** Turns a folder's catalogue of messages into a function that makes them. */
export function messagesFrom<Name extends string>(
  catalogue: Readonly<Record<Name, MessageKind>>,
): (name: Name, text: string, details?: Details) => Message {
  return (name, text, details) => ({ name, text, next: catalogue[name].next, ...details });
}

/** A foreseen fault: the CLI prints its message, without a stack trace, and exits with 2. */
export class Failure extends Error {
  readonly reason: Message;

  constructor(reason: Message) {
    super(reason.text);
    this.reason = reason;
  }
}
