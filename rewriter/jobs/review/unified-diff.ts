import { type LineChange, lineChanges } from "./line-changes.ts";

const CONTEXT = 3;

export interface Hunk {
  readonly header: string;
  /** Each starts with a space, `-` or `+`, and has its own line end, if it had one. */
  readonly lines: readonly string[];
}

function range(start: number, end: number): string {
  return `${end > start ? start + 1 : start},${end - start}`;
}

export function hunksOf(before: readonly string[], after: readonly string[]): Hunk[] {
  const groups: [LineChange, ...LineChange[]][] = [];
  for (const change of lineChanges(before, after)) {
    const group = groups.at(-1);
    if (group && change.oldStart - (group.at(-1)?.oldEnd ?? 0) <= 2 * CONTEXT) group.push(change);
    else groups.push([change]);
  }
  return groups.map((group) => {
    const lines: string[] = [];
    const add = (mark: string, from: readonly string[]) => {
      for (const line of from) lines.push(mark + line);
    };
    const lead = Math.min(CONTEXT, group[0].oldStart);
    const [oldStart, newStart] = [group[0].oldStart - lead, group[0].newStart - lead];
    let [oldEnd, newEnd] = [oldStart, newStart];
    for (const change of group) {
      add(" ", before.slice(oldEnd, change.oldStart));
      add("-", before.slice(change.oldStart, change.oldEnd));
      add("+", after.slice(change.newStart, change.newEnd));
      ({ oldEnd, newEnd } = change);
    }
    const tail = before.slice(oldEnd, oldEnd + CONTEXT);
    add(" ", tail);
    const oldRange = range(oldStart, oldEnd + tail.length);
    return { header: `@@ -${oldRange} +${range(newStart, newEnd + tail.length)} @@`, lines };
  });
}

/** As git writes it: quoted like a C string where it must be, and ended by a tab if it has a space. */
function headerName(name: string): string {
  const escaped = name.replace(/["\\]|(?=\p{ASCII})\p{Cc}/gu, (character) =>
    '"\\'.includes(character)
      ? `\\${character}`
      : `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  if (escaped !== name) return `"${escaped}"`;
  return name.includes(" ") ? `${name}\t` : name;
}

/** Latin-1 maps bytes to characters one to one. To patch tools, only LF ends a line. */
function byteLines(bytes: Uint8Array): string[] {
  const text = Buffer.from(bytes).toString("latin1");
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/**
 * A patch of the file's own bytes, whatever their encoding. It has no `diff --git` line: with one,
 * `git apply` would read the path from the top of the repository, and `patch` from where it runs.
 */
export function unifiedDiff(path: string, before: Uint8Array, after: Uint8Array): Buffer {
  const body = hunksOf(byteLines(before), byteLines(after)).flatMap(({ header, lines }) => [
    `${header}\n`,
    ...lines.map((line) =>
      line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`,
    ),
  ]);
  if (body.length === 0) return Buffer.alloc(0);
  const head = `--- ${headerName(`a/${path}`)}\n+++ ${headerName(`b/${path}`)}\n`;
  return Buffer.concat([Buffer.from(head), Buffer.from(body.join(""), "latin1")]);
}
