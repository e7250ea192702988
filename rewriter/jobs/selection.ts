/** Narrows a plan to the functions and classes that `FILE:QUALNAME` or `FILE:LINE` names. */

import { Failure } from "../../messages/message.ts";
import { didYouMean } from "../../messages/suggest.ts";
import type { ModulePlan } from "../infer/plan.ts";
import { ownerOf } from "../python/slots.ts";
import { lineAt, type SourceModule } from "../python/source/module.ts";
import type { ClassDef, FunctionDef, Span, Stmt } from "../python/source/syntax.ts";
import { blocksOf } from "../python/source/walk.ts";
import { message } from "./messages.ts";

/** Whether the function or statement at this span was asked for. */
export type Selection = (span: Span) => boolean;

function statementsBelow(block: readonly Stmt[]): Stmt[] {
  return block.flatMap((stmt) => [stmt, ...blocksOf(stmt).flatMap(statementsBelow)]);
}

const isDefinition = (stmt: Stmt): stmt is FunctionDef | ClassDef =>
  stmt.kind === "function" || stmt.kind === "class";

function atLine(module: SourceModule, statements: readonly Stmt[], line: number): Span[] {
  const around = statements.filter(
    ({ start, end }) => lineAt(module, start) <= line && line <= lineAt(module, end - 1),
  );
  const innermost =
    around.findLast(({ kind }) => kind === "function") ??
    around.findLast(({ kind }) => kind === "assign" || kind === "class");
  return innermost ? [innermost] : [];
}

/** A method or inner function may go by the end of its name, where that names nothing else. */
function named(statements: readonly Stmt[], name: string): Span[] {
  const definitions = statements.filter(isDefinition);
  const exact = definitions.filter(({ qualname }) => qualname === name.replaceAll("<locals>.", ""));
  const loose = definitions.filter(({ qualname }) => qualname.endsWith(`.${name}`));
  const isUnambiguous = new Set(loose.map(({ qualname }) => qualname)).size === 1;
  return exact.length === 0 && isUnambiguous ? loose : exact;
}

export function select(module: SourceModule, only: readonly string[] | undefined): Selection {
  if (!only) return () => true;
  const statements = statementsBelow(module.body);
  const chosen = only.flatMap((selector) => {
    const isLine = /^\d+$/.test(selector);
    const found = isLine
      ? atLine(module, statements, Number(selector))
      : named(statements, selector);
    if (found.length) return found;
    const names = statements.filter(isDefinition).map(({ qualname }) => qualname);
    const namesakes = names.filter((name) => name.endsWith(`.${selector}`));
    const next = namesakes.length
      ? `Name one of: ${namesakes.join(", ")}.`
      : didYouMean(selector, names);
    const text = `No function or class ${isLine ? "is at line" : "is called"} ${selector}.`;
    throw new Failure(
      message("function-not-found", text, { path: module.path, ...(next && { next }) }),
    );
  });
  return (span) => chosen.some(({ start, end }) => start <= span.start && span.end <= end);
}

export function narrow(plan: ModulePlan, isSelected: Selection): ModulePlan {
  return {
    module: plan.module,
    proposals: plan.proposals.filter(({ slot }) => isSelected(ownerOf(slot))),
    omissions: plan.omissions.filter((omission) => {
      const owner = omission.function ?? (omission.slot && ownerOf(omission.slot));
      return !owner || isSelected(owner);
    }),
    spareVariables: () => plan.spareVariables(),
  };
}
