/** The last step for every candidate: only what can be written at its place remains. */

import type { Hierarchy } from "../../types/hierarchy.ts";
import { localised } from "../../types/localise.ts";
import {
  ANY,
  builtin,
  instance,
  membersOf,
  type Term,
  type TypeName,
  type TypeVariable,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import {
  allowsNone,
  depthOf,
  hasVariables,
  isUnknown,
  mapParts,
  optional,
  somePart,
  variablesIn,
} from "../../types/transform.ts";
import { withOpenContents } from "./type-arguments.ts";

export interface Place {
  readonly classes: Hierarchy;
  /** The type variables that mean something there. */
  readonly variables: readonly TypeVariable[];
  /** False for a class that is local to another function, private to a library, or only in a stub. */
  canName(name: TypeName): boolean;
}

/** Generic in typeshed, but written bare by everyone. */
const BARE = new Set([
  "builtins:slice",
  "builtins:memoryview",
  "builtins:staticmethod",
  "builtins:classmethod",
]);

const TEXT_OR_BYTES = new Set(["typing:IO", "re:Pattern", "re:Match", "os:PathLike"]);

/** `QuerySet[Book]`, not `QuerySet[Book, Any]`. The standard library's defaults are too new to lean on. */
function withoutDefaults(
  classes: Hierarchy,
  name: TypeName,
  args: readonly Term[],
): readonly Term[] {
  if (
    name === "contextlib:AbstractContextManager" ||
    name === "contextlib:AbstractAsyncContextManager"
  )
    return args.slice(0, 1);
  if (name.startsWith("xml.") && !classes.requiredArguments(name)) return [];
  if (classes.origin(name) === "stdlib" || !classes.variances(name).length) return args;
  const known = args.findLastIndex((arg) => !isUnknown(arg)) + 1;
  return args.slice(0, Math.max(known, classes.requiredArguments(name)));
}

export function writable(place: Place, type: Term): Term {
  const { classes } = place;
  const visit = (term: Term, variables: readonly TypeVariable[], depth: number): Term => {
    const inner = (part: Term) => visit(part, variables, depth + 1);
    switch (term.kind) {
      case "any":
        return ANY;
      case "never":
        return depth ? ANY : term;
      case "literal":
        return term.of === "bool" && depth ? builtin("bool") : term;
      case "self":
        // A metaclass may not use `Self`.
        return depth || classes.lineage(term.owner).includes("builtins:type")
          ? inner(instance(term.owner))
          : term;
      case "variable": {
        const local = localised(term, variables);
        return local === term ? term : inner(local);
      }
      case "alias":
        return place.canName(term.name)
          ? mapParts(term, inner)
          : visit(term.target, variables, depth);
      case "union": {
        const members = term.members.map((member) => visit(member, variables, depth));
        if (!members.some(({ kind }) => kind === "any")) return union(members);
        return !depth &&
          term.members.length === 2 &&
          allowsNone(term) &&
          !term.members.some(isUnknown)
          ? optional(ANY)
          : ANY;
      }
      case "class":
        return { ...term, of: term.of.kind === "self" ? term.of : inner(term.of) };
      case "callable": {
        // A variable may be introduced by the parameters of a callable that is returned.
        const own = [...(term.parameters ?? []), ...(term.rest ? [term.rest] : [])].flatMap(
          variablesIn,
        );
        const shared = own.filter((variable) =>
          somePart(
            term.result,
            (part) =>
              part === variable || (part.kind === "variable" && part.name === variable.name),
          ),
        );
        return mapParts(term, (part) =>
          part.kind === "never" && part === term.result
            ? ANY
            : visit(part, [...variables, ...shared], depth + 1),
        );
      }
      case "instance": {
        const name = classes.lineage(term.name).find((each) => place.canName(each));
        if (!name)
          return classes.hasMember(term.name, "__call__") ? { kind: "callable", result: ANY } : ANY;
        if (name === "builtins:type" || BARE.has(name)) return instance(name);
        const { args } = classes.upcast(term, name) ?? term;
        const variances = classes.variances(name);
        const all = variances.length ? variances.map((_, index) => args[index] ?? UNKNOWN) : args;
        if (TEXT_OR_BYTES.has(name) && all[0]?.kind === "union") return instance(name, ANY);
        return instance(name, ...withoutDefaults(classes, name, all).map(inner));
      }
      default:
        return mapParts(term, inner);
    }
  };
  return shortened(visit(type, place.variables, 0));
}

const LONGEST_UNION = 4;
const DEEPEST_NESTING = 3;

/** Nobody reads a union of five, or brackets four deep. */
function shortened(type: Term): Term {
  if (type.kind === "union") {
    const members = membersOf(mapParts(type, shortened));
    return members.filter(({ kind }) => kind !== "literal").length > LONGEST_UNION
      ? ANY
      : union(members);
  }
  // A type without arguments has a depth of one.
  return depthOf(type) - 1 > DEEPEST_NESTING && !hasVariables(type) ? withOpenContents(type) : type;
}
