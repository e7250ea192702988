/** Grades a type by the strongest evidence for it, less any doubt. */
import type { Context, ParameterEvidence, ResultEvidence } from "../evidence.ts";
import type { Grading } from "../grades.ts";
import type { RuleResult } from "../plan.ts";

const sure = (gradeReason: string): Grading => ({ grade: "sure", gradeReason });
const likely = (gradeReason: string): Grading => ({ grade: "likely", gradeReason });
const guess = (gradeReason: string): Grading => ({ grade: "guess", gradeReason });

export function gradeParameter(
  _context: Context,
  evidence: ParameterEvidence,
  { rule }: RuleResult,
): Grading {
  if (["data-model", "override", "configured"].includes(rule))
    return sure("it is declared elsewhere");
  if (rule === "namesakes") return guess("only the parameter's name suggests it");
  return likely(evidence.seen.length ? "it fits what ran" : "it fits the source");
}

export function gradeResult(
  _context: Context,
  evidence: ResultEvidence,
  { rule }: RuleResult,
  hasGuessedInput: () => boolean,
): Grading {
  if (rule === "data-model" || evidence.exits.every(({ isExplicit }) => isExplicit))
    return sure("the source states it");
  if (evidence.seen.length) return likely("it fits what ran");
  return hasGuessedInput()
    ? guess("it rests on a parameter whose type is a guess")
    : likely("it fits the source");
}
