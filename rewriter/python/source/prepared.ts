/**
 * Stubs that were parsed when the package was built, since every run reads some of typeshed.
 *
 * A file is the stub's bytes, pieces of JSON, and a last line with the stub's length and its tree.
 * In a tree, a class's body and a module-level function's parameters are only the place of their
 * piece, which is read on first use.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../../project/installation.ts";
import type { ParsedText } from "./module.ts";
import type { Stmt } from "./syntax.ts";
import { blocksOf } from "./walk.ts";

type Place = readonly [start: number, end: number];
type Tree = Omit<ParsedText, "text">;

export const PREPARED_FOLDER = "typeshed";

function deferredKey(statement: Stmt): "body" | "parameters" | undefined {
  if (statement.kind === "class") return "body";
  return statement.kind === "function" && statement.qualname === statement.name
    ? "parameters"
    : undefined;
}

export function prepare(bytes: Buffer, { text: _, ...tree }: ParsedText): Buffer {
  const pieces = [bytes];
  let length = bytes.length;
  function defer(this: Stmt, key: string, value: unknown): unknown {
    if (key !== deferredKey(this)) return value;
    const piece = Buffer.from(JSON.stringify(value, defer));
    pieces.push(piece);
    length += piece.length;
    return [length - piece.length, length] satisfies Place;
  }
  const last = JSON.stringify([bytes.length, tree], defer);
  return Buffer.concat([...pieces, Buffer.from(`\n${last}`)]);
}

function attach(block: readonly Stmt[], file: Buffer): void {
  for (const statement of block) {
    const key = deferredKey(statement);
    if (!key) {
      for (const inner of blocksOf(statement)) attach(inner, file);
      continue;
    }
    const [start, end] = Reflect.get(statement, key) as Place;
    let value: unknown;
    const get = () => {
      if (!value) {
        value = JSON.parse(file.toString("utf8", start, end));
        if (key === "body") attach(value as Stmt[], file);
      }
      return value;
    };
    Object.defineProperty(statement, key, { get });
  }
}

/** Undefined unless the file was prepared from these very bytes. */
export function restore(file: Buffer, bytes: Buffer): ParsedText | undefined {
  if (!file.subarray(0, bytes.length).equals(bytes)) return undefined;
  const last = file.toString("utf8", file.lastIndexOf("\n") + 1);
  const [length, tree] = JSON.parse(last) as [number, Tree];
  if (length !== bytes.length) return undefined;
  attach(tree.body, file);
  return { ...tree, text: bytes.toString() };
}

export function readPrepared(name: string, bytes: Buffer): ParsedText | undefined {
  try {
    return restore(readFileSync(join(packageRoot, "dist", PREPARED_FOLDER, `${name}.tree`)), bytes);
  } catch {
    // Most stubs are not prepared, and any can be parsed instead.
    return undefined;
  }
}
