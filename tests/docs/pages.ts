import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../project/installation.ts";

export const PAGES = [
  "README.md",
  ...readdirSync(join(packageRoot, "docs")).map((name) => `docs/${name}`),
]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(packageRoot, path), "utf8") }));

const BLOCK = /^```(\w*)\n(.*?)^```$/gms;

export function blocksIn(text: string, ...languages: string[]): string[] {
  return [...text.matchAll(BLOCK)]
    .filter(([, language]) => languages.includes(language))
    .map(([, , body]) => body);
}

export function proseOf(text: string): string {
  return text.replace(BLOCK, "");
}
