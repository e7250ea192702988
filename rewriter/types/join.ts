/** Merges types into the short one that a person would write for all of them. */

import type { Hierarchy } from "./hierarchy.ts";
import { admits } from "./subtyping.ts";
import { isAllNone } from "./summarise.ts";
import {
  ANY,
  builtin,
  distinct,
  GENERIC,
  INT,
  instance,
  isInstanceOf,
  keyOf,
  membersOf,
  NEVER,
  STR,
  sameType,
  type Term,
  type TermOf,
  type TypeName,
  UNKNOWN,
  union,
} from "./term.ts";
import { depthOf, isGeneric, isUnknown, withoutNone } from "./transform.ts";

export interface JoinOptions {
  /** Whether a shared base may stand for its subclasses. */
  readonly allowsBase?: (name: TypeName) => boolean;
  readonly longestUnion?: number;
  /** Name two classes side by side, though they share a base. */
  readonly keepsPairs?: boolean;
}

const LONGEST_UNION = 4;
const LONGEST_INNER_UNION = 2;
const DEEPEST = 4;
const TEXT = ["builtins:str", "builtins:bytes", "builtins:bytearray"];
const SHARED_CONTAINERS = ["typing:Sequence", "typing:Collection", "typing:Iterable"];

/** Unknown types give way to known ones, and too many unrelated ones make `Any`. */
export function join(classes: Hierarchy, terms: readonly Term[], options: JoinOptions = {}): Term {
  return new Joiner(classes, options).join(terms, 0);
}

/** Answers by question. The same long lists come up in slot after slot. */
const answers = new WeakMap<Hierarchy, Map<string, Term>>();

class Joiner {
  readonly #classes: Hierarchy;
  readonly #options: JoinOptions;

  readonly #answers: Map<string, Term>;
  /** How often `allowsBase` was asked. An answer that rests on it cannot be kept. */
  #asked = 0;

  constructor(classes: Hierarchy, options: JoinOptions) {
    this.#answers = answers.get(classes) ?? new Map();
    answers.set(classes, this.#answers);
    this.#classes = classes;
    this.#options = options;
  }

  join(terms: readonly Term[], depth: number): Term {
    const [only] = terms;
    if (terms.length === 1 && only && isSimple(only) && depth < DEEPEST) return only;
    const all = distinct(terms.flatMap(membersOf).map(inIdiomaticForm));
    const known = all.filter((term) => !isUnknown(term));
    if (!known.length) return all.length ? UNKNOWN : NEVER;
    if (known.some(isGeneric)) return GENERIC;
    if (depth >= DEEPEST || known.some(({ kind }) => kind === "any")) return ANY;
    if (known.every(isSimple) && known.filter(({ kind }) => kind !== "none").length < 2)
      return union(known);
    const { longestUnion, keepsPairs, allowsBase } = this.#options;
    const question = `${depth || `${longestUnion}${keepsPairs}`}${!allowsBase} ${known.map(keyOf).join(" ")}`;
    const asked = this.#asked;
    const answer = this.#answers.get(question) ?? this.#merge(known, depth);
    if (asked === this.#asked) this.#answers.set(question, answer);
    return answer;
  }

  #allows(base: TypeName): boolean {
    if (!this.#options.allowsBase) return true;
    this.#asked++;
    return this.#options.allowsBase(base);
  }

  #merge(known: readonly Term[], depth: number): Term {
    let members = this.#withoutCovered(known);
    members = this.#mergeTuples(members, depth);
    members = this.#mergeCallables(members, depth);
    members = this.#mergeInstances(members, depth);
    members = this.#mergeContainers(members, depth);
    members = this.#withoutCovered(this.#toSharedBases(members, depth));
    const longest = depth ? LONGEST_INNER_UNION : (this.#options.longestUnion ?? LONGEST_UNION);
    const counted = members.filter(({ kind }) => kind !== "none" && kind !== "literal");
    // Alternatives of nested containers, inside a container, are a document and no type to read.
    const isTooNested =
      depth > 0 && counted.length > 1 && counted.some((member) => depthOf(member) > 3);
    // Tests fill a container that takes anything with numbers and strings.
    const isArbitrary =
      depth > 0 && [INT, STR].every((each) => counted.some((member) => sameType(member, each)));
    return counted.length > longest || isTooNested || isArbitrary
      ? ANY
      : union(members.toSorted(inUsualOrder));
  }

  /** Drops what an alias, a variable, a plain class or a wider number already admits. */
  #withoutCovered(members: readonly Term[]): Term[] {
    const isPlain = (term: Term) =>
      term.kind === "instance" && !term.args.length && !this.#classes.variances(term.name).length;
    const isNominal = (name: TypeName) =>
      !name.startsWith("builtins:") &&
      !this.#classes.protocolMembers(name) &&
      !this.#classes.isTypedDict(name);
    const covers = (wide: Term, narrow: Term) => {
      if (wide.kind === "instance" && narrow.kind === "instance") {
        if (this.#classes.lineage(narrow.name).includes(wide.name)) return true;
        if (isNominal(wide.name) || !this.#classes.isKnown(narrow.name)) return false;
      }
      return narrow.kind !== "variable" && admits(this.#classes, wide, narrow, { covariant: true });
    };
    const kept = new Set(members);
    const instances = members.filter((term) => term.kind === "instance");
    const others = members.filter(({ kind }) => kind !== "instance");
    const subclasses = this.#byAncestor(instances);
    // Aliases first, so that of two that cover each other the alias stays.
    for (const wide of [
      ...members.filter(({ kind }) => kind === "alias"),
      ...members.filter(isPlain),
    ]) {
      if (!kept.has(wide)) continue;
      const rivals =
        wide.kind === "instance" && isNominal(wide.name)
          ? [...(subclasses.get(wide.name) ?? []), ...others]
          : members;
      for (const other of rivals)
        if (other !== wide && kept.has(other) && covers(wide, other)) kept.delete(other);
    }
    return [...kept];
  }

  /** A class counts as its own ancestor. */
  #byAncestor(instances: readonly TermOf<"instance">[]): Map<TypeName, Term[]> {
    const groups = new Map<TypeName, Term[]>();
    for (const term of instances)
      for (const name of this.#classes.lineage(term.name))
        if (!groups.get(name)?.push(term)) groups.set(name, [term]);
    return groups;
  }

  #mergeTuples(members: readonly Term[], depth: number): Term[] {
    const tuples = members.filter((term) => term.kind === "tuple");
    const apart = tuples.length > 1 ? tuples.filter(isAllNone) : [];
    const fixed = tuples.filter((term) => !apart.includes(term));
    const [first] = fixed;
    if (!first) return [...members];
    const others = [...members.filter((term) => term.kind !== "tuple"), ...apart];
    const isOpen = others.some(
      (term) => isInstanceOf(term, "builtins:tuple") || isInstanceOf(term, "builtins:list"),
    );
    const lengths = new Set(fixed.map(({ items }) => items.length));
    const element = () =>
      this.join(
        fixed.flatMap(({ items }) => items),
        depth + 1,
      );
    const isUniform = () => membersOf(element()).length <= 1 && element().kind !== "any";
    if (
      lengths.size > 1 ||
      (isOpen && isUniform()) ||
      first.items.length < 2 ||
      (first.items.length > 4 && isUniform())
    ) {
      return [...others, builtin("tuple", element())];
    }
    const items = first.items.map((_, index) =>
      this.join(
        fixed.map((each) => each.items[index] ?? NEVER),
        depth + 1,
      ),
    );
    return [...others, { kind: "tuple", items }];
  }

  #mergeCallables(members: readonly Term[], depth: number): Term[] {
    const others = members.filter(({ kind }) => kind !== "callable" && kind !== "class");
    const functions = members.filter((term) => term.kind === "callable");
    const made = members.flatMap((term) => (term.kind === "class" ? [term.of] : []));
    const [first] = functions;
    if (!first)
      return made.length ? [...others, { kind: "class", of: this.join(made, depth + 1) }] : others;
    const result = this.join([...functions.map((each) => each.result), ...made], depth + 1);
    const agree =
      !made.length &&
      functions.every((each) => each.parameters?.length === first.parameters?.length);
    const parameters = agree
      ? first.parameters?.map((_, index) =>
          this.join(
            functions.map((each) => each.parameters?.[index] ?? NEVER),
            depth + 1,
          ),
        )
      : undefined;
    return [
      ...others,
      { kind: "callable", result, ...(parameters && { parameters, rest: first.rest }) },
    ];
  }

  /** Each generic instance joins the most general of its ancestors that is among the members. */
  #mergeInstances(members: readonly Term[], depth: number): Term[] {
    const instances = members.filter((term) => term.kind === "instance");
    const present = new Set(instances.map(({ name }) => name));
    const groups = new Map<TypeName, TermOf<"instance">[]>();
    for (const term of instances) {
      const lineage = TEXT.includes(term.name) ? [term.name] : this.#classes.lineage(term.name);
      const name = lineage.findLast((ancestor) => present.has(ancestor)) ?? term.name;
      groups.set(name, [...(groups.get(name) ?? []), term]);
    }
    const merged = [...groups].map(([name, group]) => this.#asOne(name, group, depth));
    return [...merged, ...members.filter(({ kind }) => kind !== "instance")];
  }

  #asOne(name: TypeName, group: readonly TermOf<"instance">[], depth: number): Term {
    const views = group.map((term) => this.#classes.upcast(term, name)?.args ?? []);
    const count = Math.max(...views.map((args) => args.length));
    const args = Array.from({ length: count }, (_, i) =>
      this.join(
        views.map((view) => view[i] ?? UNKNOWN),
        depth + 1,
      ),
    );
    const [key, value] = args;
    const isDocument =
      count === 2 &&
      key &&
      isInstanceOf(key, "builtins:str") &&
      value &&
      membersOf(withoutNone(value)).length > 1;
    return isDocument ? instance(name, key, ANY) : instance(name, ...args);
  }

  /** A list and a set become what they have in common. */
  #mergeContainers(members: readonly Term[], depth: number): Term[] {
    const has = (term: TermOf<"instance">, ancestor: TypeName) =>
      this.#classes.lineage(term.name).includes(ancestor);
    const containers = members.filter(
      (term): term is TermOf<"instance"> =>
        term.kind === "instance" &&
        /^(builtins|collections|typing):/.test(term.name) &&
        has(term, "typing:Iterable") &&
        ![...TEXT, "typing:Mapping", "typing:IO"].some((ancestor) => has(term, ancestor)),
    );
    const shared = SHARED_CONTAINERS.find((name) => containers.every((term) => has(term, name)));
    if (containers.length < 2 || !shared || !this.#allows(shared)) return [...members];
    const others = members.filter((term) => !containers.includes(term as TermOf<"instance">));
    return [this.#asOne(shared, containers, depth), ...others];
  }

  #toSharedBases(members: readonly Term[], depth: number): Term[] {
    const instances = members.filter((term) => term.kind === "instance");
    if (instances.length < 2) return [...members];
    const subclasses = new Map<TypeName, TermOf<"instance">[]>();
    for (const term of instances) {
      for (const base of this.#classes.lineage(term.name).slice(1)) {
        const group = subclasses.get(base);
        if (group) group.push(term);
        else if (this.#isWorthNaming(base)) subclasses.set(base, [term]);
      }
    }
    const best = [...subclasses]
      .filter(([, group]) => group.length > 1)
      .sort(([a, first], [b, second]) => second.length - first.length || this.#nearerFirst(a, b))
      .find(([base]) => depth > 0 || this.#allows(base));
    if (!best) return [...members];
    const [base, group] = best;
    const isPair = group.length === 2 && instances.length === 2 && !depth;
    if (isPair && (this.#options.keepsPairs || /[:.]_/.test(base))) return [...members];
    const rest = members.filter((term) => !group.includes(term as TermOf<"instance">));
    return this.#toSharedBases([this.#asOne(base, group, depth), ...rest], depth);
  }

  #nearerFirst(one: TypeName, other: TypeName): number {
    return (
      this.#classes.lineage(other).length - this.#classes.lineage(one).length ||
      (one < other ? -1 : 1)
    );
  }

  #isWorthNaming(base: TypeName): boolean {
    if (this.#classes.origin(base) === "project") return true;
    if (/[:.]_/.test(base) || base === "abc:ABC" || base === "builtins:tuple") return false;
    return !base.startsWith("typing:") || base === "typing:Mapping" || base === "typing:IO";
  }
}

function isSimple(term: Term): boolean {
  return term.kind === "none" || (term.kind === "instance" && !term.args.length);
}

/** What `map` or `partial` gives is an iterator or a callable to everyone but typeshed. */
function inIdiomaticForm(term: Term): Term {
  if (term.kind !== "instance") return term;
  const [first = UNKNOWN] = term.args;
  if (term.name === "functools:partial") return { kind: "callable", result: first };
  if (/^_?operator:(itemgetter|attrgetter|methodcaller)$/.test(term.name))
    return { kind: "callable", parameters: [ANY], result: ANY };
  if (term.name === "itertools:groupby")
    return instance("typing:Iterator", {
      kind: "tuple",
      items: [first, instance("typing:Iterator", term.args[1] ?? UNKNOWN)],
    });
  if (term.name === "builtins:enumerate")
    return instance("typing:Iterator", { kind: "tuple", items: [builtin("int"), first] });
  return /^(builtins:(map|filter|zip|reversed)$|itertools:)/.test(term.name)
    ? instance("typing:Iterator", first)
    : term;
}

const USUAL_ORDER = [
  "builtins:bool",
  "builtins:int",
  "builtins:float",
  "builtins:str",
  "builtins:bytes",
];

/** Scalars first, then the rest by name, so that the order of the evidence leaves no trace. */
function inUsualOrder(one: Term, other: Term): number {
  if (one.kind === "literal" && other.kind === "literal") return 0;
  const rank = (term: Term) => USUAL_ORDER.indexOf(keyOf(term)) + 1 || USUAL_ORDER.length + 1;
  return rank(one) - rank(other) || (keyOf(one) < keyOf(other) ? -1 : 1);
}
