import type { Hook } from "../interface.ts";

/** A lookup that gives one answer for each of these full names, which white space separates. */
export function answering<const Answer>(
  names: string,
  answer: Answer,
): (fullName: string) => Hook<unknown, Answer> | undefined {
  const known = new Set(names.trim().split(/\s+/));
  return (fullName) => (known.has(fullName) ? () => answer : undefined);
}
