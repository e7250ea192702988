/** All that the rules may know about a slot: what ran, and what the source says. */
import type { Incoming, Supply, Use } from "../flow/uses.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import type { Term, TermOf, TypeName, TypeVariable } from "../types/term.ts";

export interface ParameterEvidence {
  readonly name: string;
  readonly functionName: string;
  readonly methodName?: string;
  readonly isVariadic: boolean;
  /** `**kwargs` */
  readonly isKeywords: boolean;
  /** Of a function that other modules are meant to call. */
  readonly isPublic: boolean;
  /** The evidence is pooled with that of overrides, none of which saw all of it. */
  readonly isSplitAcrossOverrides: boolean;
  /** In calls that succeeded. */
  readonly seen: readonly Term[];
  /** What the test doubles that it was given look like. */
  readonly doubles: readonly Term[];
  /** With an unknown member for each alternative that was not understood. */
  readonly documented?: Term;
  /** The body never names it. */
  isUnused(): boolean;
  /** A decorator may give the body something else than callers pass. */
  isConverted(): boolean;
  /** Of a wrapper, whose arguments are those of whatever it wraps. */
  readonly isWrapper: boolean;
  /** The same, with literal types and records where the run kept texts and keys. */
  exactSeen(): readonly Term[];
  seenInFailures(): readonly Term[];
  readonly default?: Term;
  /** By the project's own calls, whether they ran or not. */
  readonly incoming: readonly Incoming[];
  supply(): Supply;
  readonly uses: readonly Use[];
  /** What the methods that this one overrides declare. */
  readonly inherited: readonly Term[];
  /** What Python's data model fixes, as for the operand of `__eq__`. */
  readonly conventional?: Term;
  /** By the setting `parameter-types`. */
  readonly configured?: Term;
  /** The type of the property that this parameter sets. */
  readonly property?: Term;
  /** The types that parameters of this name have elsewhere in the project, commonest first. */
  namesakes(): readonly TypeCount[];
}

export interface TypeCount {
  readonly type: Term;
  readonly count: number;
}

export interface Output extends Incoming {
  /** The parameters, variables and results whose value it is. */
  readonly origins?: readonly unknown[];
}

export interface ResultEvidence {
  readonly functionName: string;
  readonly form: "function" | "generator" | "async-generator";
  /** The class of a method. */
  readonly owner?: TypeName;
  readonly seen: readonly Term[];
  /** The type of each way out, from the source; unknown where that cannot be told. */
  readonly exits: readonly Output[];
  exactSeen(): readonly Term[];
  readonly yields: { readonly seen: readonly Term[]; readonly written: readonly Output[] };
  readonly sends: readonly Term[];
  /** The body uses what a `yield` gives back. */
  readonly receives: boolean;
  /** It tests what it is given for `None`, or was seen to go on with it. */
  readonly receivesNone: boolean;
  /** Abstract, or only raising `NotImplementedError`, or with an empty body in a protocol. */
  readonly isPlaceholder: boolean;
  readonly inherited: readonly { readonly type: Term; readonly declared: boolean }[];
  readonly overriders: readonly Term[];
  readonly documented?: Term;
}

export interface Flow {
  readonly seen: readonly Term[];
  readonly written: readonly Incoming[];
}

/** The names that a module already has. */
export interface ModuleNames {
  /** Whether the module imports or defines this class. */
  mentions(name: TypeName): boolean;
  /** Those that say more than a plain class would. */
  readonly aliases: readonly TermOf<"alias">[];
  /** The alias, perhaps with `None`, that means exactly this. */
  aliasFor(meaning: Term): Term | undefined;
  readonly typeVariables: readonly TypeVariable[];
  readonly typedDicts: readonly TypeName[];
}

export interface ProjectClasses {
  subclassesOf(name: TypeName): readonly TypeName[];
  /** The topmost that have all of these members. */
  withMembers(members: readonly string[]): readonly TypeName[];
}

export interface Context {
  readonly classes: Hierarchy;
  readonly moduleNames: ModuleNames;
  readonly projectClasses: ProjectClasses;
  /** The type parameters of the enclosing class. */
  readonly classVariables: readonly TypeVariable[];
  /** Forms that are written only on request, or only for some target versions. */
  readonly wants: {
    readonly literals: boolean;
    readonly typedDicts: boolean;
    readonly paramSpecs: boolean;
  };
}
