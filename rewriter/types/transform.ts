import {
  builtin,
  keyOf,
  membersOf,
  NONE,
  type Term,
  type TypeVariable,
  UNKNOWN,
  union,
} from "./term.ts";

/** The terms directly inside a term, as it is written: an alias's target is not among them. */
export function partsOf(term: Term): readonly Term[] {
  switch (term.kind) {
    case "instance":
    case "alias":
      return term.args;
    case "tuple":
      return term.items;
    case "union":
      return term.members;
    case "class":
    case "annotated":
    case "spec-part":
      return [term.of];
    case "callable":
      return [...(term.parameters ?? []), ...(term.rest ? [term.rest] : []), term.result];
    case "record":
      return term.fields.map(([, type]) => type);
    default:
      return [];
  }
}

/** Returns `parts` itself where nothing changes, so that its owner, and that one's key, can be kept. */
function mapAll(parts: readonly Term[], change: (part: Term) => Term): readonly Term[] {
  const changed = parts.map((part) => change(part));
  return changed.every((part, index) => part === parts[index]) ? parts : changed;
}

export function mapParts(term: Term, change: (part: Term) => Term): Term {
  switch (term.kind) {
    case "instance": {
      const args = term.args.length ? mapAll(term.args, change) : term.args;
      return args === term.args ? term : { ...term, args };
    }
    case "alias":
      return term.args.length
        ? { ...term, args: mapAll(term.args, change), target: change(term.target) }
        : term;
    case "tuple": {
      const items = mapAll(term.items, change);
      return items === term.items ? term : { ...term, items };
    }
    case "union": {
      const members = mapAll(term.members, change);
      return members === term.members ? term : union(members);
    }
    case "class":
    case "annotated":
      return { ...term, of: change(term.of) };
    case "callable": {
      const rest = term.rest && change(term.rest);
      const result = change(term.result);
      if (!term.parameters || (rest && rest.kind !== "variable"))
        return { kind: "callable", result };
      const parameters = term.parameters.map((parameter) => change(parameter));
      return { kind: "callable", parameters, result, ...(rest && { rest }) };
    }
    case "record":
      return { ...term, fields: term.fields.map(([key, type]) => [key, change(type)]) };
    default:
      return term;
  }
}

export function somePart(term: Term, test: (part: Term) => boolean): boolean {
  if (test(term)) return true;
  for (const part of partsOf(term)) if (somePart(part, test)) return true;
  return false;
}

export function depthOf(term: Term): number {
  const inner = Math.max(0, ...partsOf(term).map(depthOf));
  return term.kind === "union" ? inner : inner + 1;
}

export function isUnknown(term: Term): boolean {
  return term.kind === "any" && term.unknown === true;
}

export function isGeneric(term: Term): boolean {
  return term.kind === "any" && term.generic === true;
}

export function hasVariables(term: Term): boolean {
  return somePart(term, (part) => part.kind === "variable");
}

export function variablesIn(term: Term): TypeVariable[] {
  return term.kind === "variable" ? [term] : partsOf(term).flatMap(variablesIn);
}

/** Values of type variables, by their keys. */
export type Solution = Map<string, Term>;

export function solutionFor(variables: readonly TypeVariable[], args: readonly Term[]): Solution {
  return new Map(variables.map((variable, index) => [keyOf(variable), args[index] ?? UNKNOWN]));
}

/** Variables without a value become `otherwise`, or stay if that is not given. */
export function substitute(term: Term, solution: Solution, otherwise?: Term): Term {
  if (term.kind === "variable") return solution.get(keyOf(term)) ?? otherwise ?? term;
  if (term.kind === "spec-part") return otherwise ?? term;
  return mapParts(term, (part) => substitute(part, solution, otherwise));
}

export function replaceSelf(term: Term, receiver: Term): Term {
  return term.kind === "self" ? receiver : mapParts(term, (part) => replaceSelf(part, receiver));
}

/** The alternatives of a term, with aliases and `Annotated` opened. */
export function alternatives(term: Term): readonly Term[] {
  if (term.kind === "alias") return alternatives(term.target);
  if (term.kind === "annotated") return alternatives(term.of);
  const isNested =
    term.kind === "union" &&
    term.members.some(({ kind }) => kind === "alias" || kind === "annotated");
  return isNested ? term.members.flatMap(alternatives) : membersOf(term);
}

const meanings = new WeakMap<Term, Term>();

export function withoutAliases(term: Term): Term {
  if (term.kind === "alias") {
    const meaning = meanings.get(term) ?? withoutAliases(term.target);
    meanings.set(term, meaning);
    return meaning;
  }
  return term.kind === "annotated" ? withoutAliases(term.of) : mapParts(term, withoutAliases);
}

export function withoutLiterals(term: Term): Term {
  return term.kind === "literal" ? builtin(term.of) : mapParts(term, withoutLiterals);
}

export function allowsNone(term: Term): boolean {
  return term.kind !== "instance" && alternatives(term).some((member) => member.kind === "none");
}

/** Keeps an alias by name unless one of its own members must go. */
export function keepMembers(term: Term, keep: (member: Term) => boolean): Term {
  if (alternatives(term).every(keep)) return term;
  if (term.kind === "union") return union(term.members.map((member) => keepMembers(member, keep)));
  return union(alternatives(term).filter(keep));
}

export function withoutNone(term: Term): Term {
  return term.kind === "instance" ? term : keepMembers(term, (member) => member.kind !== "none");
}

export function optional(term: Term): Term {
  return allowsNone(term) ? term : union([term, NONE]);
}
