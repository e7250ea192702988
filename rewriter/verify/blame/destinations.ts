/** Where the value at an error's place is going: a parameter, a variable or a container. */

import { receiverOf } from "../../python/slots.ts";
import type { Argument, Expr, ExprOf, Parameter } from "../../python/source/syntax.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Hint } from "../diagnostics/wording.ts";
import type { Selection, SlotState } from "../selection.ts";
import type { Place, Site } from "./place.ts";
import type { FunctionReferent, Referent, Referents } from "./referents.ts";

export interface Destination {
  /** Slots that declare what takes the value. */
  readonly declared: readonly SlotState[];
  /** The same, where only the name of the method speaks for them. */
  readonly guessed: readonly SlotState[];
  /** Containers and callables whose own type says what they take. */
  readonly holders: readonly Expr[];
}

const NOWHERE: Destination = { declared: [], guessed: [], holders: [] };

function present(states: readonly (SlotState | undefined)[]): SlotState[] {
  return states.filter((state) => state !== undefined);
}

/** A guess must agree with the class and the parameter that the message names. */
function mayBeMeant({ isGuess, def, site }: FunctionReferent, { owner, parameter }: Hint): boolean {
  const takesIt = ({ name, kind }: Parameter) => name === parameter || kind === "double-star";
  const isOwner = owner === undefined || site.scopes.at(-1)?.name === owner;
  return !isGuess || (isOwner && (typeof parameter !== "string" || def.parameters.some(takesIt)));
}

export class Destinations {
  readonly #selection: Selection;
  readonly #referents: Referents;

  constructor(selection: Selection, referents: Referents) {
    this.#selection = selection;
    this.#referents = referents;
  }

  ofArgument(place: Place, hint: Hint): Destination {
    for (const [index, inner] of place.exprs.entries()) {
      const outer = place.exprs[index + 1];
      if (outer?.kind === "subscript" && outer.index === inner)
        return this.#item(place, outer.value, hint);
      const argument =
        outer?.kind === "call" && outer.arguments.find(({ value }) => value === inner);
      if (!argument) continue;
      const called = this.#referents
        .calledBy(place, outer)
        .filter((each) => mayBeMeant(each, hint));
      const slots = (isGuess: boolean) =>
        called
          .filter((each) => Boolean(each.isGuess) === isGuess)
          .map((each) => this.#parameterOf(place, each, outer, argument, hint))
          .map((parameter) => parameter && this.#selection.at(parameter));
      const { callee } = outer;
      const isOwn = called.some(({ isGuess }) => !isGuess);
      const holders = isOwn ? [] : [callee];
      return { declared: present(slots(false)), guessed: present(slots(true)), holders };
    }
    const target = place.exprs.at(-1);
    return target?.kind === "subscript" ? this.#item(place, target.value, hint) : NOWHERE;
  }

  /** What an assignment, a loop or a default sets. */
  ofAssignment(place: Place): Destination {
    const { statement, exprs } = place;
    if (statement?.kind === "function") {
      const parameter = statement.parameters.find((each) => each.default === exprs.at(-1));
      return { ...NOWHERE, declared: present([parameter && this.#selection.at(parameter)]) };
    }
    const flat = (target: Expr): Expr[] =>
      target.kind === "tuple" ? target.items.flatMap(flat) : [target];
    const isSingle = statement?.kind === "augmented" || statement?.kind === "for";
    const written = statement?.kind === "assign" ? statement.targets : [];
    const all = (isSingle ? [statement.target] : written).flatMap(flat);
    const pointedAt = all.filter((target) => exprs.includes(target));
    const targets = pointedAt.length ? pointedAt : all;
    const owner = place.scopes.at(-1)?.kind === "class" && this.#referents.ownerAt(place);
    const referents = targets.map((target) =>
      owner && target.kind === "name"
        ? this.#referents.member(owner, target.id)
        : this.#referents.of(place, target),
    );
    const slots = (among: Referent[], isGuess: boolean) =>
      present(
        among.map((each) => (!each.isGuess === isGuess ? undefined : this.#declaration(each))),
      );
    return {
      // A base class's declaration binds its subclasses.
      declared: referents.flatMap((among) => slots(among, false).slice(-1)),
      guessed: referents.flatMap((among) => slots(among, true)),
      holders: targets.flatMap((target) => (target.kind === "subscript" ? target.value : [])),
    };
  }

  /** `table[key]` is a call of `__getitem__` or `__setitem__`. */
  #item(site: Site, container: Expr, hint: Hint): Destination {
    const declared = ["__getitem__", "__setitem__"]
      .flatMap((name) => this.#referents.membersOf(site, container, name))
      .map((method) => {
        if (method.kind !== "function" || method.isGuess) return undefined;
        const { parameters } = method.def;
        const parameter = parameters.find(({ name }) => name === hint.parameter) ?? parameters[1];
        return parameter && this.#selection.at(parameter);
      });
    return { declared: present(declared), guessed: [], holders: [container] };
  }

  #parameterOf(
    site: Site,
    { def, site: home }: FunctionReferent,
    { callee, arguments: all }: ExprOf<"call">,
    argument: Argument,
    hint: Hint,
  ): Parameter | undefined {
    const { parameters } = def;
    const named = parameters.find(({ name }) => name === (argument.name ?? hint.parameter));
    if (named) return named;
    if (argument.name || argument.star === "**")
      return parameters.find(({ kind }) => kind === "double-star");
    const isThroughClass =
      callee.kind === "attribute" &&
      callee.name === def.name &&
      !decoratorNames(def).includes("classmethod") &&
      this.#referents.of(site, callee.value).some(({ kind }) => kind === "class");
    const skipped = receiverOf(def, home.scopes) && !isThroughClass ? 1 : 0;
    const positional = parameters.filter(
      ({ kind }) => kind === "plain" || kind === "positional-only",
    );
    return (
      positional[all.indexOf(argument) + skipped] ?? parameters.find(({ kind }) => kind === "star")
    );
  }

  #declaration(referent: Referent): SlotState | undefined {
    if (referent.kind === "parameter") return this.#selection.at(referent.parameter);
    if (referent.kind === "function") {
      const value = decoratorNames(referent.def).includes("setter") && referent.def.parameters[1];
      return value ? this.#selection.at(value) : undefined;
    }
    const statement = referent.kind === "store" ? referent.store.statement : undefined;
    if (statement?.kind !== "assign") return undefined;
    return this.#selection.variable(referent.site.module, statement);
  }
}
