/** Abstract containers for parameters that are only read. */

import type { Use } from "../../flow/uses.ts";
import { join } from "../../types/join.ts";
import { nominal } from "../../types/subtyping.ts";
import {
  ANY,
  instance,
  NEVER,
  sameType,
  type Term,
  type TypeName,
  union,
} from "../../types/term.ts";
import { alternatives } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import {
  elementUses,
  isInformative,
  isOpaque,
  isUnpacking,
  isWalkedOnce,
  ownUses,
  supports,
} from "./requirements.ts";

/** From the widest to the narrowest. */
const SEQUENCES = ["typing:Container", "typing:Iterable", "typing:Collection", "typing:Sequence"];
const MAPPINGS = ["typing:Mapping", "typing:MutableMapping"];
const CONCRETE =
  /^(builtins:(list|tuple|set|frozenset|dict|range)|collections:(deque|OrderedDict)|typing:(Iterator|Generator|Sequence|Collection|KeysView|ValuesView|ItemsView))$/;

export interface Abstraction {
  readonly type: Term;
  /** People would write it, and not only accept it. */
  readonly isUsual: boolean;
}

export function abstractContainers(
  context: Context,
  type: Term,
  evidence: ParameterEvidence,
): Abstraction | undefined {
  const own = ownUses(evidence.uses);
  if (
    own.some(
      (use) => use.kind === "tested" && use.against.kind !== "none" && testsContainer(use.against),
    )
  )
    return undefined;
  const shared = sharedContainer(context, type, evidence.uses);
  if (shared) return { type: shared, isUsual: true };
  let changed = false;
  let isUsual = true;
  const members = alternatives(type).map((member) => {
    const found = abstractOne(context, member, own, evidence);
    if (!found) return member;
    changed = true;
    isUsual &&= found.isUsual;
    return found.type;
  });
  return changed ? { type: union(members), isUsual } : undefined;
}

/** A string, a dictionary and a list that the body cannot tell apart are just something to iterate. */
function sharedContainer({ classes }: Context, type: Term, uses: readonly Use[]): Term | undefined {
  const own = ownUses(uses);
  const members = alternatives(type).map(nominal);
  const isRead = own.some(
    (use) =>
      use.kind === "member" ||
      (use.kind === "passed" && use.basis === "standard" && isInformative(use.to)),
  );
  const isText = members.every((member) =>
    /^builtins:(str|bytes|bytearray)$/.test(member?.name ?? ""),
  );
  const isTested = own.some((use) => use.kind === "tested" && use.against.kind !== "none");
  if (members.length < 2 || isText || !isRead || isTested) return undefined;
  for (const name of ["typing:Iterable", "typing:Collection", "typing:Sequence"]) {
    const elements = members.flatMap(
      (member) => (member && classes.upcast(member, name)?.args[0]) ?? [],
    );
    if (elements.length < members.length || !supports(classes, instance(name, ANY), own)) continue;
    if (!suits(name, own) || own.some(({ kind }) => kind === "escapes")) continue;
    const element = join(classes, elements);
    return instance(name, element.kind === "union" && isOpaque(elementUses(uses)) ? ANY : element);
  }
  return undefined;
}

function testsContainer(against: Term): boolean {
  return alternatives(against).some((member) => CONCRETE.test(nominal(member)?.name ?? ""));
}

function abstractOne(
  { classes, moduleNames }: Context,
  member: Term,
  uses: readonly Use[],
  { isPublic, supply }: ParameterEvidence,
): Abstraction | undefined {
  const actual = nominal(member);
  if (!actual || !CONCRETE.test(actual.name)) return undefined;
  const isUnpacked = uses.some(
    (use) => use.kind === "member" && use.key !== undefined && use.name !== "__contains__",
  );
  const isRecord =
    member.kind === "tuple" && (isUnpacked || alternatives(actual.args[0] ?? member).length > 1);
  if (isRecord) return undefined;
  const isMapping = classes.lineage(actual.name).includes("typing:Mapping");
  // Seen as if it alone were passed, the value takes the guarded uses that suit it.
  const relevant = uses.map((use) => ({
    ...use,
    guarded: use.guarded && !supports(classes, member, [{ ...use, guarded: false }]),
  }));
  const fitting = (isMapping ? MAPPINGS : SEQUENCES).flatMap((name) => {
    const view = name === actual.name ? undefined : classes.upcast(actual, name);
    const type = view && instance(name, ...view.args);
    return type && supports(classes, type, relevant) && suits(name, relevant) ? [type] : [];
  });
  const mentioned = fitting.find(({ name }) => moduleNames.mentions(name));
  const usual = fitting.filter(({ name }) => name !== "typing:Container");
  const type = mentioned ?? usual.find(({ name }) => name !== "typing:Collection") ?? usual[0];
  if (!type) return undefined;
  const isRead = uses.some(
    (use) => use.kind === "member" || (use.kind === "passed" && use.to.kind !== "any"),
  );
  const escapes = uses.some((use) => use.kind === "returned" || use.stored);
  // Each position of what is unpacked has a type of its own.
  if (isUnpacked && uses.some(isUnpacking))
    return {
      type: instance(type.name, ...type.args.map((arg) => (arg.kind === "union" ? ANY : arg))),
      isUsual: !escapes && isPublic && !isMapping,
    };
  if (!isRead) return { type, isUsual: false };
  const isOpen =
    isPublic &&
    !uses.some((use) => use.kind === "returned" || (use.kind === "escapes" && !use.stored));
  // A dictionary with fixed keys is a record, and the project's own records are dictionaries.
  const isKeyed = () =>
    uses.some((use) => use.kind === "member" && use.constant !== undefined) ||
    sameType(actual.args[1] ?? NEVER, ANY);
  if (isMapping)
    return {
      type,
      isUsual:
        type.name === "typing:Mapping" &&
        (!!mentioned || (isOpen && (supply() === "outside" || !isKeyed()))),
    };
  // A module that imports `List` beside `Iterable` has a use for it.
  const concrete = actual.name === "builtins:tuple" ? "typing:Tuple" : "typing:List";
  if (mentioned) return { type, isUsual: !moduleNames.mentions(concrete) };
  return {
    type,
    isUsual: type.name === "typing:Iterable" ? !escapes && isPublic : isOpen,
  };
}

/** Beyond having the members: unpacking asks for a fixed length, and an iterator gives one pass. */
function suits(name: TypeName, uses: readonly Use[]): boolean {
  if (name === "typing:Container")
    return uses.some((use) => use.kind === "member") && uses.every((use) => use.kind !== "passed");
  if (uses.some(isUnpacking)) return name === "typing:Sequence" || name.endsWith("Mapping");
  return name !== "typing:Iterable" || isWalkedOnce(uses);
}
