/** Shows drafts to the checker, and gives back the errors that the original does not have. */

import {
  byFile,
  type Checker,
  type Diagnostic,
  type Overlay,
  tryCheck,
} from "../../checker/checker.ts";
import type { Message } from "../../messages/message.ts";
import { relativePath } from "../../project/project.ts";
import { openReadable } from "../python/imports/index.ts";
import type { ModuleLoader, SourceModule } from "../python/source/module.ts";
import type { Draft } from "./drafts.ts";
import { concerns, type Focus, outline } from "./focus.ts";
import { message } from "./messages.ts";
import { type CheckedFile, newProblems, type Problem } from "./problems.ts";

export interface CheckResult {
  readonly problems: readonly Problem[];
  /** The checker stopped at these errors, so the absence of others says nothing. */
  readonly isBlocked: boolean;
}

export interface SessionContext {
  readonly root: string;
  readonly loader: ModuleLoader;
  onRound?(round: number, errors: number): void;
}

const UNUSED = /^(unused-ignore|reportUnused\w+|reportUnnecessaryTypeIgnoreComment)$/;

export class CheckerSession {
  rounds = 0;
  readonly messages: Message[] = [];
  /** The modules and their importers. */
  files: readonly string[];
  readonly #checker: Checker;
  readonly #context: SessionContext;
  readonly #modules: ReadonlyMap<string, SourceModule>;
  #original = new Map<string, Diagnostic[]>();
  #errorsLeft = 0;

  constructor(
    checker: Checker,
    context: SessionContext,
    modules: readonly SourceModule[],
    files: readonly string[],
  ) {
    this.#checker = checker;
    this.#context = context;
    this.#modules = new Map(modules.map((module) => [module.file, module]));
    this.files = files;
  }

  /** Checks the files as they are on disk. An importer that stops the checker is left out. */
  async begin(): Promise<void> {
    for (;;) {
      const { diagnostics, blocked } = await this.#ask(this.files, new Map());
      if (blocked && this.#leaveOut(diagnostics)) continue;
      if (blocked) throw blocked;
      this.#original = byFile(diagnostics);
      const explained = diagnostics.filter(({ file }) => this.#modules.has(file));
      this.messages.push(...(await this.#checker.explain(explained)));
      return;
    }
  }

  /** With `focus`, the checker sees only what that concerns. */
  async check(draft: Draft, focus?: Focus): Promise<CheckResult> {
    const { infersResults, paysPerFile } = this.#checker;
    const isWanted = (file: string) => {
      const module = this.#modules.get(file);
      if (!focus || !paysPerFile) return true;
      return module ? concerns(focus, module) : focus.places.has(file);
    };
    const files = new Set(this.files.filter(isWanted));
    const overlay = new Map<string, string>();
    for (const [file, module] of this.#modules) {
      const rewrite = draft.get(module);
      // A file that is not asked about costs nothing, unless its text changes.
      const isOutlined = focus && rewrite && files.has(file);
      const text = isOutlined ? outline(module, rewrite, focus, infersResults) : rewrite?.text;
      if (text !== undefined && text !== module.text) overlay.set(file, text);
    }
    if (!overlay.size) return { problems: [], isBlocked: false };
    const { diagnostics, blocked } = await this.#ask([...files], overlay);
    const found = this.#problemsIn([...files], draft, byFile(diagnostics));
    if (blocked && !found.length) throw blocked;
    if (blocked) return { problems: found, isBlocked: true };
    // A blanked body leaves imports unused and comments idle.
    const isReal = ({ complaint, file, start }: Problem) =>
      !focus || !UNUSED.test(complaint.code) || focus.places.get(file)?.includes(start);
    const problems = found.filter(isReal);
    this.#errorsLeft = problems.length;
    return { problems, isBlocked: false };
  }

  #ask(files: readonly string[], overlay: Overlay) {
    this.rounds++;
    this.#context.onRound?.(this.rounds, this.#errorsLeft);
    return tryCheck(this.#checker, files, overlay);
  }

  #problemsIn(
    files: readonly string[],
    draft: Draft,
    answers: ReadonlyMap<string, readonly Diagnostic[]>,
  ): Problem[] {
    return files.flatMap((file) => {
      const trial = answers.get(file) ?? [];
      if (!trial.length) return [];
      return newProblems(this.#describe(file, draft), this.#original.get(file) ?? [], trial);
    });
  }

  #describe(file: string, draft: Draft): CheckedFile {
    const own = this.#modules.get(file);
    const module = own ?? openReadable(this.#context.loader, [file])[0];
    const path = relativePath(this.#context.root, file);
    return { file, path, module, rewrite: own && draft.get(own) };
  }

  #leaveOut(blockers: readonly Diagnostic[]): boolean {
    const dropped = [...byFile(blockers)].filter(
      ([file]) => this.files.includes(file) && !this.#modules.has(file),
    );
    for (const [file, [first]] of dropped) {
      const text = `${this.#checker.name} cannot read this file: ${first?.message}`;
      const place = { path: relativePath(this.#context.root, file), line: first?.start.line };
      this.messages.push(message("importer-unchecked", text, place));
      this.files = this.files.filter((other) => other !== file);
    }
    return dropped.length > 0;
  }
}
