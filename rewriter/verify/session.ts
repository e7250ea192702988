/** Shows drafts to the checker, and gives back the errors that the original does not have. */
import { Blocked, type Checker, type Diagnostic, type Overlay } from "../../checker/checker.ts";
import { Failure, type Message } from "../../messages/message.ts";
import { relativePath } from "../../project/project.ts";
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

function byFile(diagnostics: readonly Diagnostic[]): Map<string, Diagnostic[]> {
  const groups = new Map<string, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    const group = groups.get(diagnostic.file);
    if (group) group.push(diagnostic);
    else groups.set(diagnostic.file, [diagnostic]);
  }
  return groups;
}

export class CheckerSession {
  rounds = 0;
  readonly messages: Message[] = [];
  readonly #checker: Checker;
  readonly #context: SessionContext;
  readonly #modules: readonly SourceModule[];
  #files: readonly string[];
  #original = new Map<string, Diagnostic[]>();
  #overlay: Overlay = new Map();
  /** What the checker has said of each file under the present overlay. */
  #answers = new Map<string, readonly Diagnostic[]>();
  #errorsLeft = 0;

  constructor(
    checker: Checker,
    context: SessionContext,
    modules: readonly SourceModule[],
    importers: readonly string[],
  ) {
    this.#checker = checker;
    this.#context = context;
    this.#modules = modules;
    this.#files = [...modules.map(({ file }) => file), ...importers];
  }

  /** Checks the files as they are on disk. An importer that stops the checker is left out. */
  async begin(): Promise<void> {
    for (;;) {
      try {
        const diagnostics = await this.#ask(this.#files, new Map());
        this.#original = byFile(diagnostics);
        const explained = diagnostics.filter(({ file }) => this.#isOwn(file));
        this.messages.push(...(await this.#checker.explain(explained)));
        return;
      } catch (error) {
        if (!(error instanceof Blocked) || !this.#leaveOut(error.diagnostics)) throw error;
      }
    }
  }

  /** With `focus`, the checker sees only what that concerns. It is not asked twice of one text. */
  async check(draft: Draft, focus?: Focus): Promise<CheckResult> {
    const { infersResults, paysPerFile } = this.#checker;
    const overlay = new Map<string, string>();
    const unconcerned = new Set<string>();
    for (const module of this.#modules) {
      const rewrite = draft.get(module);
      const isConcerned = !focus || concerns(focus, module.file, module.text);
      if (!isConcerned && paysPerFile) unconcerned.add(module.file);
      // A file that is not asked about costs nothing, unless its text changes.
      const isOutlined = focus && rewrite && !unconcerned.has(module.file);
      const text = isOutlined ? outline(module, rewrite, focus, infersResults) : rewrite?.text;
      if (text !== undefined && text !== module.text) overlay.set(module.file, text);
    }
    const isWanted = (file: string) =>
      !focus ||
      !paysPerFile ||
      (this.#isOwn(file) ? !unconcerned.has(file) : focus.places.has(file));
    if (this.#files.some((file) => overlay.get(file) !== this.#overlay.get(file)))
      this.#answers = new Map();
    const files = this.#files.filter((file) => isWanted(file) && !this.#answers.has(file));
    this.#overlay = overlay;
    try {
      const found =
        files.length && overlay.size ? byFile(await this.#ask(files, overlay)) : this.#original;
      for (const file of files) this.#answers.set(file, found.get(file) ?? []);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      const problems = this.#problemsIn(draft, byFile(error.diagnostics));
      if (!problems.length) throw error;
      return { problems, isBlocked: true };
    }
    // A blanked body leaves imports unused and comments idle.
    const isReal = ({ complaint }: Problem) => !focus || !UNUSED.test(complaint.code);
    const problems = this.#problemsIn(draft, this.#answers).filter(
      (problem) => isReal(problem) || focus?.places.get(problem.file)?.includes(problem.start),
    );
    this.#errorsLeft = problems.length;
    return { problems, isBlocked: false };
  }

  #isOwn(file: string): boolean {
    return this.#modules.some((module) => module.file === file);
  }

  #ask(files: readonly string[], overlay: Overlay): Promise<Diagnostic[]> {
    this.rounds++;
    this.#context.onRound?.(this.rounds, this.#errorsLeft);
    return this.#checker.check(files, overlay);
  }

  #problemsIn(draft: Draft, answers: ReadonlyMap<string, readonly Diagnostic[]>): Problem[] {
    return this.#files.flatMap((file) => {
      const trial = answers.get(file) ?? [];
      if (!trial.length) return [];
      return newProblems(this.#describe(file, draft), this.#original.get(file) ?? [], trial);
    });
  }

  #describe(file: string, draft: Draft): CheckedFile {
    let module = this.#modules.find((each) => each.file === file);
    const rewrite = module && draft.get(module);
    try {
      module ??= this.#context.loader.open(file);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
    return { file, path: relativePath(this.#context.root, file), module, rewrite };
  }

  #leaveOut(blockers: readonly Diagnostic[]): boolean {
    const importers = this.#files.slice(this.#modules.length);
    const dropped = [...byFile(blockers)].filter(([file]) => importers.includes(file));
    for (const [file, [first]] of dropped) {
      const text = `${this.#checker.name} cannot read this file: ${first?.message}`;
      const place = { path: relativePath(this.#context.root, file), line: first?.start.line };
      this.messages.push(message("importer-unchecked", text, place));
      this.#files = this.#files.filter((other) => other !== file);
    }
    return dropped.length > 0;
  }
}
