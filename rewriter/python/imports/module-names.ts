/** Dotted module names. */
import type { SourceModule } from "../source/module.ts";

/** `a`, `a.b` and `a.b.c` for `a.b.c`. */
export function lineageOf(module: string): string[] {
  return module.split(".").map((_, index, parts) => parts.slice(0, index + 1).join("."));
}

export function isWithin(module: string, ancestor: string): boolean {
  return module === ancestor || module.startsWith(`${ancestor}.`);
}

export function topPackage(module: string): string {
  return module.split(".", 1)[0] ?? module;
}

export function absoluteModule(from: SourceModule, level: number, name: string): string {
  if (level === 0) return name;
  const parts = from.name.split(".");
  const base = parts.slice(0, Math.max(0, parts.length - level + (from.isPackage ? 1 : 0)));
  return [...base, name].filter(Boolean).join(".");
}
