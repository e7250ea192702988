/** Throwaway projects, removed when the test process ends. */
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { packageRoot } from "../../project/installation.ts";
import { annotate, type Finished, run } from "./cli.ts";

export type Files = Readonly<Record<string, string | Uint8Array>>;

export interface TempProject {
  readonly root: string;
  file(path: string): string;
  read(path: string): string;
  write(files: Files): void;
  /** Runs the built command in the root. */
  annotate(...args: string[]): Finished;
  run(...command: string[]): Finished;
}

let scratch: string | undefined;

export function tempFolder(): string {
  if (scratch === undefined) {
    const made = realpathSync(mkdtempSync(join(tmpdir(), "typewitness-test-")));
    process.on("exit", () => rmSync(made, { recursive: true, force: true }));
    scratch = made;
  }
  return mkdtempSync(join(scratch, "p"));
}

export function tempProject(files: Files = {}, root = tempFolder()): TempProject {
  const project: TempProject = {
    root,
    file: (path) => join(root, path),
    read: (path) => readFileSync(join(root, path), "utf8"),
    write(added) {
      for (const [path, content] of Object.entries(added)) {
        mkdirSync(dirname(join(root, path)), { recursive: true });
        writeFileSync(join(root, path), content);
      }
    },
    annotate: (...args) => annotate(args, { cwd: root }),
    run: (...command) => run(command, { cwd: root }),
  };
  project.write(files);
  return project;
}

/** A copy of a folder of this repository, such as `samples/shop`. */
export function copyOf(folder: string): TempProject {
  const project = tempProject();
  cpSync(resolve(packageRoot, folder), project.root, { recursive: true });
  return project;
}

/** An indented template literal as source text, with backslashes left as they are. */
export function dedent(strings: TemplateStringsArray, ...values: unknown[]): string {
  const text = String.raw(strings, ...values)
    .replace(/^\n/, "")
    .replace(/ +$/, "");
  const indent = Math.min(...[...text.matchAll(/^ *(?=\S)/gm)].map(([spaces]) => spaces.length));
  return text.replace(new RegExp(`^ {1,${indent || 1}}`, "gm"), (spaces) => spaces.slice(indent));
}
