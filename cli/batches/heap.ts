import { setFlagsFromString } from "node:v8";

/** From about here on, the heap is large enough for its slack to matter. */
const MANY_FILES = 100;

/** By default V8 lets the heap grow to several times what is in use before it collects again. */
export function limitGarbage(files: number): void {
  if (files >= MANY_FILES) setFlagsFromString("--heap-growing-percent=12");
}
