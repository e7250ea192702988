/** Reads of annotations, from the store's spelling to the rewriter's. */
import type { AnnotationRead, ClassId, Origin, ReaderFrame, ReadSubject } from "../observations.ts";

type StoredSubject =
  | readonly [kind: "function", digest: string, line: number, name: string]
  | readonly [kind: "class", id: ClassId]
  | readonly [kind: "module"];

type StoredFrame = readonly [
  module: string,
  qualifiedName: string,
  origin: Origin,
  path: string,
  digest: string | null,
  firstLine: number,
  line: number,
];

export type StoredRead = readonly [StoredSubject, api: string, readers: readonly StoredFrame[]];

function decodeSubject(path: string, stored: StoredSubject): ReadSubject {
  if (stored[0] === "module") return { kind: "module" };
  if (stored[0] === "class") return { kind: "class", class: stored[1] };
  const [, digest, line, name] = stored;
  return { kind: "function", code: { path, digest, line, name } };
}

function decodeFrame(stored: StoredFrame): ReaderFrame {
  const [module, qualifiedName, origin, path, digest, firstLine, line] = stored;
  return { module, qualifiedName, origin, path, ...(digest && { digest }), firstLine, line };
}

export function decodeRead(path: string, [subject, api, readers]: StoredRead): AnnotationRead {
  return { subject: decodeSubject(path, subject), api, readers: readers.map(decodeFrame) };
}
