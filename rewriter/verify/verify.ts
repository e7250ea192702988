import type { Checker } from "../../checker/checker.ts";
import type { Message } from "../../messages/message.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import type { Rewriter } from "../emit/edit/rewrite.ts";
import type { FlowGraph } from "../flow/graph.ts";
import type { ModulePlan } from "../infer/plan.ts";
import type { ImportIndex } from "../python/imports/index.ts";
import type { ModuleLoader, SourceModule } from "../python/source/module.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { SlotGraph } from "./blame/slot-graph.ts";
import type { FileGraph } from "./cache/file-graph.ts";
import { Drafts } from "./drafts.ts";
import { findingsOf } from "./findings/findings.ts";
import { lossesIn, OnError } from "./findings/on-error.ts";
import { message } from "./messages.ts";
import { isFrom } from "./repair/attempts.ts";
import { recordRejections } from "./repair/claims.ts";
import type { ErrorSearch } from "./repair/error-search.ts";
import { outOfTime } from "./repair/out-of-time.ts";
import { Remedies } from "./repair/remedies.ts";
import { repair } from "./repair/repair.ts";
import { Selection, type SlotState } from "./selection.ts";
import { CheckerSession } from "./session.ts";
import { TimeBudget } from "./time-budget.ts";
import type { Finding, ModuleVerdict, Verdict } from "./verdict.ts";

/** An error that costs this many slots is worth a warning of its own. */
const LARGE_CLAIM = 30;

export interface VerifyContext {
  readonly root: string;
  readonly loader: ModuleLoader;
  readonly symbols: Symbols;
  settingsFor(module: SourceModule): ModuleSettings;
  graph(): FlowGraph;
  readonly budget?: TimeBudget;
  /** Tells which part of an unfinished verification can be kept. */
  readonly fileGraph?: FileGraph;
  readonly imports: ImportIndex;
  /** Called before each check, with the count of new errors that the last one left. */
  onRound?(round: number, errors: number): void;
}

export function canRead(
  checker: Checker,
  module: SourceModule,
  { settingsFor }: Pick<VerifyContext, "settingsFor">,
): boolean {
  return checker.readsPython2 || !(module.isPython2 || settingsFor(module).targetVersion[0] === 2);
}

/** The modules that the checker can read, followed by the files that a change to them can reach. */
function filesToCheck(
  checker: Checker,
  modules: readonly SourceModule[],
  context: Pick<VerifyContext, "settingsFor" | "imports">,
): string[] {
  const { imports } = context;
  const own = modules.filter((module) => canRead(checker, module, context)).map(({ file }) => file);
  if (!own.length) return [];
  const planned = new Set(modules.map(({ file }) => file));
  const others = checker.followsImports ? imports.importersOf(own) : imports.files;
  return [...own, ...others.filter((file) => !planned.has(file) && checker.covers(file))];
}

/** Lets the checker read the modules as they are while their annotations are being inferred. */
export async function startCheckerEarly(
  checker: Checker | undefined,
  modules: readonly SourceModule[],
  context: Pick<VerifyContext, "settingsFor" | "imports">,
): Promise<void> {
  const files = checker ? filesToCheck(checker, modules, context) : [];
  if (files.length) await checker?.headStart(files);
}

/** Chooses for each slot the best candidate that adds no checker error. */
export async function verify(
  plans: readonly ModulePlan[],
  rewriter: Rewriter,
  checker: Checker | undefined,
  context: VerifyContext,
): Promise<Verdict> {
  const { symbols, settingsFor } = context;
  const selection = new Selection(plans, (module) => settingsFor(module).variables !== "none");
  const drafts = new Drafts(selection, rewriter, symbols);
  if (!checker) return { modules: verdicts(selection, drafts), rounds: 0, messages: [] };

  const readable = plans
    .map(({ module }) => module)
    .filter((module) => canRead(checker, module, context));
  const verified = new Set(readable.filter(({ file, name }) => !checker.ignores(file, name)));
  const changed = [...drafts.current()].filter(([module, { text }]) => text !== module.text);
  const messages = changed.flatMap(([module]) =>
    verified.has(module) ? [] : [unverified(module, checker, readable.includes(module))],
  );
  const identity = { name: checker.name, version: checker.version };
  if (!changed.some(([module]) => readable.includes(module)))
    return {
      modules: verdicts(selection, drafts, verified),
      checker: identity,
      rounds: 0,
      messages,
    };

  const files = filesToCheck(
    checker,
    plans.map(({ module }) => module),
    context,
  );
  const session = new CheckerSession(checker, context, readable, files);
  const slots = new SlotGraph(selection, context.graph, checker.infersResults);
  const repairContext = {
    checker,
    symbols,
    selection,
    drafts,
    session,
    slots,
    remedies: new Remedies(selection, symbols, slots, (module) => settingsFor(module).confidence),
  };
  const { budget = new TimeBudget() } = context;
  await budget.within(() => session.begin());
  const { searches, unfinished } = await repair(repairContext, budget);
  if (unfinished)
    messages.push(outOfTime(repairContext, budget, context.fileGraph, unfinished.last));
  const causes = recordRejections(repairContext, searches);
  const onError = new OnError(repairContext, (module) =>
    unfinished ? "withhold" : settingsFor(module).onError,
  );
  const findings = findingsOf(repairContext, await onError.settle(lossesIn(causes)));
  const limits = searches.flatMap((search) => tooCostly(search, checker) ?? []);
  return {
    modules: verdicts(selection, drafts, verified, findings),
    checker: identity,
    rounds: session.rounds,
    messages: [...messages, ...session.messages, ...(unfinished ? [] : limits)],
  };
}

function tooCostly({ step, claim, problem }: ErrorSearch, { name }: Checker): Message | undefined {
  if (!step || !isFrom(step, "module") || claim.size < LARGE_CLAIM) return undefined;
  const text = `No smaller cause was found for an error of ${name}'s, so ${claim.size} slots are withheld.`;
  return message("repair-limit", text, {
    path: problem.complaint.path,
    line: problem.complaint.line,
  });
}

function unverified({ path }: SourceModule, { name }: Checker, isReadable: boolean): Message {
  return isReadable
    ? message("unverified-ignored", `Unverified: ${name} is set to ignore this file.`, { path })
    : message("unverified-python2", `Unverified: this ${name} cannot read Python 2.`, { path });
}

function verdicts(
  selection: Selection,
  drafts: Drafts,
  verified: ReadonlySet<SourceModule> = new Set(),
  findings: ReadonlyMap<SlotState, Finding> = new Map(),
): ModuleVerdict[] {
  const draft = drafts.current();
  return selection.plans.flatMap((plan) => {
    const rewrite = draft.get(plan.module);
    const states = selection.in(plan.module).filter(({ isSpare, chosen }) => !isSpare || chosen);
    const slots = states.map(({ proposal, chosen, rejected, isSpare }) => ({
      proposal,
      chosen,
      rejected: rejected.filter(({ candidate }) => candidate !== chosen),
      needed: isSpare,
    }));
    const found = states.flatMap((state) => findings.get(state) ?? []);
    return rewrite
      ? [{ plan, rewrite, verified: verified.has(plan.module), slots, findings: found }]
      : [];
  });
}
