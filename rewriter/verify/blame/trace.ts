/** Follows a value back, through variables, attributes and calls, to the slots that give it its type. */
import type { Expr, FunctionDef } from "../../python/source/syntax.ts";
import { childExprs, exprsOf } from "../../python/source/walk.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import { hasVariables } from "../../types/transform.ts";
import type { Selection, SlotState } from "../selection.ts";
import { functionsAround, type Site } from "./place.ts";
import { type FunctionReferent, isProperty, type Referent, type Referents } from "./referents.ts";

/** What each step away from the error adds to a slot's distance. */
const STEP = { store: 0.5, part: 1, receiver: 2, guess: 2, behindAnnotation: 3 };
const FARTHEST = 9;

export class Trace {
  readonly distances = new Map<SlotState, number>();
  /** Functions in which an attribute on the way is set. mypy infers it only if they are annotated. */
  readonly setters = new Set<FunctionDef>();
  readonly #selection: Selection;
  readonly #referents: Referents;
  readonly #infersResults: boolean;
  readonly #visited = new Map<Expr, number>();

  constructor(selection: Selection, referents: Referents, infersResults: boolean) {
    this.#selection = selection;
    this.#referents = referents;
    this.#infersResults = infersResults;
  }

  add(state: SlotState | undefined, distance: number): void {
    if (state && distance < (this.distances.get(state) ?? FARTHEST + 1))
      this.distances.set(state, distance);
  }

  follow(site: Site, expr: Expr, distance = 0): void {
    if (distance >= (this.#visited.get(expr) ?? FARTHEST)) return;
    this.#visited.set(expr, distance);
    switch (expr.kind) {
      case "name":
      case "attribute":
        for (const referent of this.#referents.of(site, expr)) {
          // An attribute that is read and not called is seldom a method.
          if (referent.isGuess && referent.kind === "function" && !isProperty(referent.def))
            continue;
          this.referent(referent, distance + this.#lateness(site, expr, referent));
        }
        if (expr.kind === "attribute") this.follow(site, expr.value, distance + STEP.receiver);
        return;
      case "call":
        this.#call(site, expr, distance);
        return;
      case "subscript":
        this.special(site, expr.value, ["__getitem__"], distance);
        this.follow(site, expr.value, distance + STEP.store);
        this.follow(site, expr.index, distance + STEP.part);
        return;
      case "conditional":
        this.follow(site, expr.body, distance);
        this.follow(site, expr.otherwise, distance);
        this.follow(site, expr.test, distance + STEP.behindAnnotation);
        return;
      default:
        for (const child of childExprs(expr)) this.follow(site, child, distance);
    }
  }

  /** The results of special methods that syntax calls on a value. */
  special(site: Site, receiver: Expr, names: readonly string[], distance: number): void {
    for (const name of names) {
      for (const method of this.#referents.membersOf(site, receiver, name)) {
        if (method.kind === "function")
          this.result(method, distance + (method.isGuess ? STEP.guess * 2 : 0));
      }
    }
  }

  referent(referent: Referent, from: number): void {
    const distance = from + (referent.isGuess ? STEP.guess : 0);
    const { site } = referent;
    if (referent.kind === "parameter") {
      const slot = this.#selection.at(referent.parameter);
      const def = site.scopes.at(-1);
      this.add(slot, distance);
      if (!this.#infersResults || def?.kind !== "function" || referent.parameter.annotation) return;
      const around = { module: site.module, scopes: site.scopes.slice(0, -1) };
      const inherited = this.#referents.inherited(around, def, referent.parameter);
      const behind = slot?.chosen ? STEP.behindAnnotation : 0;
      this.add(inherited && this.#selection.at(inherited), distance + behind);
    } else if (referent.kind === "function") {
      this.result(referent, distance);
      for (const parameter of referent.def.parameters)
        this.add(this.#selection.at(parameter), distance + STEP.store);
    } else if (referent.kind === "store") {
      const { statement, value, isWhole } = referent.store;
      const slot =
        statement.kind === "assign" ? this.#selection.variable(site.module, statement) : undefined;
      this.add(slot, distance);
      const [setter] = functionsAround(site);
      if (setter && !referent.isGuess) this.setters.add(setter);
      if (!value) return;
      const isDeclared = slot?.chosen || (statement.kind === "assign" && statement.annotation);
      const further = distance + (isDeclared ? STEP.behindAnnotation : STEP.store);
      this.follow(site, value, further);
      if (statement.kind === "with")
        this.special(site, value, ["__enter__", "__aenter__"], further);
      else if (!isWhole) this.special(site, value, ["__iter__", "__next__"], further);
    }
  }

  result({ site, def }: FunctionReferent, distance: number): void {
    const slot = this.#selection.at(def);
    this.add(slot, distance);
    for (const decorator of def.decorators) {
      const callee = decorator.kind === "call" ? decorator.callee : decorator;
      this.follow(site, callee, distance + STEP.part);
    }
    if (!this.#infersResults || (def.returns && !slot)) return;
    const inside = { module: site.module, scopes: [...site.scopes, def] };
    const further = distance + (slot?.chosen ? STEP.behindAnnotation : STEP.part);
    for (const statement of statementsIn(def.body)) {
      const isYield = statement.kind === "expression" && statement.value.kind.startsWith("yield");
      if (statement.kind === "return" || isYield)
        for (const value of exprsOf(statement)) this.follow(inside, value, further);
    }
  }

  #call(site: Site, call: Expr & { kind: "call" }, distance: number): void {
    const called = this.#referents.calledBy(site, call);
    for (const each of called) {
      if (each.def.name !== "__init__")
        this.result(each, distance + (each.isGuess ? STEP.guess : 0));
    }
    const isPlain = ({ def, isGuess }: FunctionReferent) => {
      const chosen = this.#selection.at(def)?.chosen;
      return !isGuess && chosen && !hasVariables(chosen.type);
    };
    // The result of a library's function, or of a generic one, follows from what it is given.
    const isOwn = called.length > 0 && called.every(isPlain);
    const { callee } = call;
    if (!called.some(({ isGuess }) => !isGuess)) {
      for (const referent of this.#referents.of(site, callee))
        if (referent.kind !== "function") this.referent(referent, distance);
    }
    if (callee.kind === "attribute")
      this.follow(site, callee.value, distance + (isOwn ? STEP.receiver : STEP.store));
    else if (callee.kind !== "name") this.follow(site, callee, distance);
    for (const { value } of call.arguments)
      this.follow(site, value, distance + (isOwn ? STEP.behindAnnotation * 2 : STEP.part));
  }

  /** A local that is set further down reaches a use only through a loop. */
  #lateness(site: Site, use: Expr, referent: Referent): number {
    const isLocal = use.kind === "name" && referent.site.scopes.at(-1) === site.scopes.at(-1);
    const isLater = referent.kind === "store" && referent.store.statement.start > use.start;
    return isLocal && isLater ? STEP.receiver : 0;
  }
}
