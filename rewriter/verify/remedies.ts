/** What to try against one error, from what keeps the most to what keeps the least. */
import { widenings } from "../hints/widen.ts";
import type { Candidate } from "../plan/plan.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { keyOf, type Term } from "../types/term.ts";
import { type Blame, mentions } from "./blame/blame.ts";
import type { Problem } from "./problems.ts";
import { type Changes, heldBy, isOpenTo, type Selection, type SlotState } from "./selection.ts";

export interface Remedy {
  readonly kind: "candidate" | "widening" | "any-variable" | "withholding";
  readonly changes: Changes;
}

/** How many of an error's sources are worth a round of their own. */
const NEAREST = 3;

export function keyOfRemedy({ changes }: Remedy): string {
  const entries = [...changes].map(
    ([{ index }, next]) => `${index}=${next ? keyOf(next.type) : ""}`,
  );
  return entries.join(" ");
}

export function withholding(states: readonly SlotState[]): Remedy {
  return { kind: "withholding", changes: new Map(states.map((state) => [state, undefined])) };
}

function change(kind: Remedy["kind"], state: SlotState, next: Candidate | undefined): Remedy[] {
  return next ? [{ kind, changes: new Map([[state, next]]) }] : [];
}

export class Remedies {
  readonly #selection: Selection;
  readonly #symbols: Symbols;

  constructor(selection: Selection, symbols: Symbols) {
    this.#selection = selection;
    this.#symbols = symbols;
  }

  /** Other annotations that may end the error. A widening builds on one that is `pending`. */
  mendings(problem: Problem, blame: Blame, pending: Changes): Remedy[] {
    const { sinks, sources, given } = blame;
    if (problem.hint.kind === "missing-return") return [];
    const isLive = (state: SlotState) => state.chosen !== undefined || state.isSpare;
    const roomier = sinks.filter(isLive).flatMap((sink) => {
      const fits = ({ type }: Candidate) =>
        !given || problem.hint.kind === "yield" || this.#symbols.admits(type, given);
      const options = this.#informative(sink).filter(fits).slice(0, 2);
      return options.flatMap((next) => change("candidate", sink, next));
    });
    const fitter = sources
      .filter(isLive)
      .slice(0, NEAREST)
      .flatMap((source) => change("candidate", source, this.#fitter(source, blame)));
    const wider = sinks
      .filter(isLive)
      .flatMap((sink) => this.#wider(sink, problem, blame, pending));
    return [...roomier, ...fitter.slice(0, 2), ...wider];
  }

  /** `Any` on a variable keeps the signatures around it. */
  anyVariables(states: readonly SlotState[]): Remedy[] {
    return states
      .filter(({ isSpare }) => isSpare)
      .flatMap((state) => {
        const any = this.#selection.untried(state).find(({ type }) => type.kind === "any");
        return change("any-variable", state, any);
      });
  }

  #informative(state: SlotState): Candidate[] {
    return this.#selection.untried(state).filter(({ type }) => type.kind !== "any");
  }

  /** The next candidate of a source that is free of what the checker objects to. */
  #fitter(source: SlotState, { offenders, wanted }: Blame): Candidate | undefined {
    const { chosen } = source;
    const options = this.#informative(source);
    if (!offenders.length) return options[0];
    const suits = (type: Term) =>
      !mentions(type, offenders) || (wanted !== undefined && this.#symbols.admits(wanted, type));
    if (chosen && !mentions(chosen.type, offenders)) {
      // It may be the container that is too narrow for the value.
      const isContainer = chosen.type.kind === "instance" && chosen.type.args.length > 0;
      return isContainer && wanted && mentions(chosen.type, [wanted]) ? options[0] : undefined;
    }
    // A variable that starts as `None` has that type until it is declared.
    const { slot } = source.proposal;
    const isUndeclaredNone =
      !chosen && slot.kind === "variable" && slot.statement.value?.kind === "constant";
    return options.find(({ type }) => suits(type) || isUndeclaredNone);
  }

  #wider(sink: SlotState, { hint }: Problem, { given, wanted }: Blame, pending: Changes): Remedy[] {
    const held = heldBy(sink, pending);
    const base = held?.rule === "checker-widening" ? held : sink.chosen;
    const current = base?.type ?? this.#informative(sink)[0]?.type ?? wanted;
    if (!given || !current || hint.kind === "value") return [];
    const { classes } = this.#symbols;
    const isParameter = sink.proposal.slot.kind === "parameter";
    let types = widenings(classes, current, given, isParameter);
    if (hint.kind === "yield") {
      const [item, ...rest] = current.kind === "instance" ? current.args : [];
      const items = item ? widenings(classes, item, given, false) : [];
      types = items.map((wider) => ({ ...current, args: [wider, ...rest] }));
    }
    // A widening that another error has asked for may have room for this value too.
    if (base && base !== sink.chosen && this.#symbols.admits(current, given)) types = [current];
    return types
      .filter((type) => isOpenTo(sink, type))
      .slice(0, 2)
      .flatMap((type) => change("widening", sink, { type, rule: "checker-widening" }));
  }
}
