import type { Message } from "../../../messages/message.ts";
import type { Choice } from "../../infer/plan.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Span } from "../../python/source/syntax.ts";

/** A `# type: ignore[codes]` comment to add to the line that holds this offset of the original. */
export interface Suppression {
  readonly offset: number;
  readonly codes: readonly string[];
}

export interface WrittenChoice extends Choice {
  /** The annotation as written. */
  readonly text: string;
  /** Where it stands in the new text, followed by any import or definition added for it. */
  readonly spans: readonly Span[];
}

/** A module's text with a set of choices merged in. */
export interface Rewrite {
  readonly text: string;
  readonly written: readonly WrittenChoice[];
  /** Choices that cannot be spelled safely at their place. */
  readonly refused: readonly (Choice & { readonly reason: Message })[];
  /** Maps an offset in the new text to the original; added text maps to where it was put. */
  toOriginal(offset: number): number;
}

export type Rewriter = (
  module: SourceModule,
  choices: readonly Choice[],
  suppressions?: readonly Suppression[],
) => Rewrite;
