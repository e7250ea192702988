import { Failure, type Message } from "./message.ts";
import { message } from "./messages.ts";

/** Faults that lie in no one file, and would only repeat for each. */
const FATAL = /^(plugin|store|setting|settings)-/;

/** The message for whatever was thrown, about one file if `path` is given. */
export function problemOf(error: unknown, path?: string): Message {
  if (error instanceof Failure) return { path, ...error.reason };
  const { message: text, stack = text } = error instanceof Error ? error : new Error(String(error));
  return message("internal-error", process.env.TYPEWITNESS_DEBUG ? stack : text, { path });
}

/** The results of `work` for each item, but for those on which it throws or gives nothing. */
export function eachFile<Item, Result>(
  items: readonly Item[],
  pathOf: (item: Item) => string,
  problems: Message[],
  work: (item: Item) => Result | undefined,
): Result[] {
  return items.flatMap((item) => {
    try {
      const result = work(item);
      return result === undefined ? [] : [result];
    } catch (error) {
      if (error instanceof Failure && FATAL.test(error.reason.name)) throw error;
      problems.push(problemOf(error, pathOf(item)));
      return [];
    }
  });
}
