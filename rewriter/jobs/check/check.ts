/** `annotate check`: what the checker says of the files as they are, and what the recordings say. */

import { Blocked, type Checker, type Diagnostic } from "../../../checker/checker.ts";
import type { Witness } from "../../../collector/observations.ts";
import type { Message } from "../../../messages/message.ts";
import { eachFile } from "../../../messages/problem.ts";
import { relativePath } from "../../../project/project.ts";
import type { Target } from "../../../project/targets.ts";
import { Conformance } from "../../flow/recorded/conformance.ts";
import { StubbedCalls } from "../../flow/recorded/stubbed-calls.ts";
import { lineAt, type SourceModule } from "../../python/source/module.ts";
import { showType } from "../../types/show.ts";
import { ANY, type Term } from "../../types/term.ts";
import { mapParts } from "../../types/transform.ts";
import { canRead } from "../../verify/verify.ts";
import { openModules, type Subject } from "../subjects.ts";
import type { Workspace } from "../workspace.ts";
import { type Contradiction, contradictionsIn } from "./contradictions.ts";
import { message } from "./messages.ts";

/** One entry of the result. Lines and columns count from 1. */
export interface Remark {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly severity: Diagnostic["severity"];
  readonly code: string;
  readonly message: string;
  readonly source: "checker" | "recordings";
  readonly contradiction?: {
    readonly slot: string;
    readonly declared: string;
    readonly seen: string;
    readonly test: string | null;
    readonly caller: Witness["caller"] | null;
  };
}

export interface CheckResult {
  readonly checker: Pick<Checker, "name" | "version"> | undefined;
  readonly files: number;
  /** By file and place. */
  readonly remarks: readonly Remark[];
  /** What could not be checked. Each is an error. */
  readonly problems: readonly Message[];
  readonly notes: readonly Message[];
}

export async function checkTargets(
  workspace: Workspace,
  targets: readonly Target[],
  checker: Checker | undefined,
): Promise<CheckResult> {
  const wanted = targets.filter(({ file, isNamed }) => isNamed || !checker?.excludes(file));
  const opened = openModules(workspace, wanted);
  const { subjects } = opened;
  const problems = [...opened.problems];
  const notes = [...opened.notes];
  const remarks: Remark[] = [];
  if (checker) remarks.push(...(await askChecker(workspace, subjects, checker, problems, notes)));

  const conformance = new Conformance(workspace.symbols, workspace.observations, workspace.plugins);
  const stubbedCalls = new StubbedCalls(
    workspace.symbols,
    workspace.observations,
    workspace.recordingsOf,
  );
  const contradicted = ({ module, isSelected }: Subject) =>
    contradictionsIn(module, stubbedCalls, workspace.symbols, conformance)
      .filter((each) => isSelected(each.function))
      .map((each) => remarkOn(module, each));
  remarks.push(...eachFile(subjects, ({ module }) => module.path, problems, contradicted).flat());
  if (subjects.length && !workspace.hasRecordings) {
    const text = "Nothing is recorded, so no annotation was held against a run.";
    (checker ? notes : problems).push(message("check-without-recordings", text));
  }

  const byPath = (a: Remark, b: Remark) => Number(a.path > b.path) - Number(a.path < b.path);
  return {
    checker: checker && { name: checker.name, version: checker.version },
    files: subjects.length,
    remarks: remarks.sort((a, b) => byPath(a, b) || a.line - b.line || a.column - b.column),
    problems,
    notes,
  };
}

async function askChecker(
  workspace: Workspace,
  subjects: readonly Subject[],
  checker: Checker,
  problems: Message[],
  notes: Message[],
): Promise<Remark[]> {
  const readable = new Map<string, Subject>();
  for (const subject of subjects) {
    const { module } = subject;
    const text = `This ${checker.name} cannot read Python 2, so the file is not checked.`;
    if (canRead(checker, module, workspace)) readable.set(module.file, subject);
    else problems.push(message("check-python2", text, { path: module.path }));
  }
  if (!readable.size) return [];
  const isAskedFor = ({ file, start }: Diagnostic) => {
    const subject = readable.get(file);
    const offset = (subject?.module.lineStarts[start.line - 1] ?? 0) + start.column;
    return subject?.isSelected({ start: offset, end: offset });
  };
  try {
    const diagnostics = (await checker.check([...readable.keys()])).filter(isAskedFor);
    notes.push(...(await checker.explain(diagnostics)));
    return diagnostics.map(({ file, start, severity, code, message }) => {
      const place = {
        path: relativePath(workspace.root, file),
        line: start.line,
        column: start.column + 1,
      };
      return { ...place, severity, code, message, source: "checker" };
    });
  } catch (error) {
    if (!(error instanceof Blocked)) throw error;
    problems.push(error.reason);
    return [];
  }
}

/** An empty container is recorded with `Never` inside. */
function readable(term: Term): Term {
  return term.kind === "never" ? ANY : mapParts(term, readable);
}

function remarkOn(module: SourceModule, found: Contradiction): Remark {
  const { slot, annotation, how, witness } = found;
  const { test = null, caller = null } = witness;
  const line = lineAt(module, annotation.start);
  const declared = module.text.slice(annotation.start, annotation.end).replace(/\s+/g, " ");
  const seen = showType(readable(found.seen));
  const [name, parameter] = slot.split(":");
  const claim =
    how === "passed"
      ? `Parameter "${parameter}" of "${name}" is declared ${declared}, but was passed ${seen}`
      : `"${name}" is declared to return ${declared}, but ${how} ${seen}`;
  const from = caller ? `\nCalled from ${caller.path}:${caller.line}` : "";
  return {
    path: module.path,
    line,
    column: annotation.start - (module.lineStarts[line - 1] ?? 0) + 1,
    severity: "error",
    code: "contradicted",
    message: `${claim}${test ? ` in ${test}` : ""}${from}`,
    source: "recordings",
    contradiction: { slot, declared, seen, test, caller },
  };
}
