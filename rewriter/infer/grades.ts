import { CHOICES, type ModuleSettings } from "../../project/settings.ts";

/** How far a type can be trusted. `sure` can be merged unread. */
export type Grade = ModuleSettings["confidence"];

/** Best first. */
export const GRADES: readonly Grade[] = CHOICES.confidence;

export function isAtLeast(grade: Grade, least: Grade): boolean {
  return GRADES.indexOf(grade) <= GRADES.indexOf(least);
}

export function lowerOf(one: Grade, other: Grade): Grade {
  return isAtLeast(one, other) ? other : one;
}

export interface Grading {
  readonly grade: Grade;
  /** A few words that complete "sure, as…". */
  readonly gradeReason?: string;
}

export const sure = (gradeReason: string): Grading => ({ grade: "sure", gradeReason });
export const likely = (gradeReason: string): Grading => ({ grade: "likely", gradeReason });
export const guess = (gradeReason: string): Grading => ({ grade: "guess", gradeReason });
