import type { Checker } from "../../checker/checker.ts";
import type { Message } from "../../messages/message.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import type { Rewriter } from "../emit/edit/rewrite.ts";
import type { FlowGraph } from "../flow/graph.ts";
import type { ModulePlan } from "../infer/plan.ts";
import type { ImportIndex } from "../python/imports/index.ts";
import type { ModuleLoader, SourceModule } from "../python/source/module.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { Blamer } from "./blame.ts";
import { Decisions } from "./decisions.ts";
import { Drafts } from "./drafts.ts";
import { Findings } from "./findings.ts";

import { message } from "./messages.ts";
import { Remedies } from "./remedies.ts";
import { repair } from "./repair.ts";
import { Selection, type SlotState } from "./selection.ts";
import { CheckerSession } from "./session.ts";
import type { Finding, ModuleVerdict, Verdict } from "./verdict.ts";

export interface VerifyContext {
  readonly root: string;
  readonly loader: ModuleLoader;
  readonly symbols: Symbols;
  settingsFor(module: SourceModule): ModuleSettings;
  graph(): FlowGraph;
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

/** Lets the checker read the modules as they are while their annotations are being inferred. */
export async function startCheckerEarly(
  checker: Checker | undefined,
  modules: readonly SourceModule[],
  context: Pick<VerifyContext, "settingsFor">,
): Promise<void> {
  const readable = modules.filter((module) => checker && canRead(checker, module, context));
  if (readable.length) await checker?.headStart(readable.map(({ file }) => file));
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
  const changed = [...drafts.with()].filter(([module, { text }]) => text !== module.text);
  const messages = changed.flatMap(([module]) =>
    verified.has(module) ? [] : [unverified(module, checker, readable.includes(module))],
  );
  const identity = { name: checker.name, version: checker.version };
  const changedFiles = changed
    .filter(([module]) => readable.includes(module))
    .map(([{ file }]) => file);
  if (!changedFiles.length)
    return {
      modules: verdicts(selection, drafts, verified),
      checker: identity,
      rounds: 0,
      messages,
    };

  const planned = new Set(plans.map(({ module }) => module.file));
  const { imports } = context;
  const importers = (
    checker.followsImports ? imports.importersOf(changedFiles) : imports.files
  ).filter((file) => !planned.has(file) && checker.covers(file));
  const session = new CheckerSession(checker, context, readable, importers);
  await session.begin();
  const repairContext = {
    checker: checker.name,
    symbols,
    selection,
    drafts,
    session,
    blamer: new Blamer(selection, context.graph, checker.infersResults),
    remedies: new Remedies(selection, symbols),
    decisions: new Decisions(selection, checker.name),
  };
  await repair(repairContext);
  const onError = (module: SourceModule) => settingsFor(module).onError;
  const findings = await new Findings(repairContext, onError).settle();
  return {
    modules: verdicts(selection, drafts, verified, findings),
    checker: identity,
    rounds: session.rounds,
    messages: [...messages, ...session.messages],
  };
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
  const draft = drafts.with();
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
