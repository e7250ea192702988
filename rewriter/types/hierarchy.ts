import type { Term, TermOf, TypeName } from "./term.ts";

export type Variance = "covariant" | "contravariant" | "invariant";

/** What reasoning about terms needs to know of classes. */
export interface Hierarchy {
  /** The method resolution order, from the class itself, without `object`. */
  lineage(name: TypeName): readonly TypeName[];
  /** False where the class or one of its bases could not be found. */
  isKnown(name: TypeName): boolean;
  /** An instance seen as one of its ancestors, with the type arguments that follow. */
  upcast(term: TermOf<"instance">, ancestor: TypeName): TermOf<"instance"> | undefined;
  /** One per type parameter. */
  variances(name: TypeName): readonly Variance[];
  /** How many of its type parameters have no default. */
  requiredArguments(name: TypeName): number;
  /** The members that a protocol asks for; undefined for any other class. */
  protocolMembers(name: TypeName): readonly string[] | undefined;
  hasMember(name: TypeName, member: string): boolean;
  /** What the class's own body binds. */
  ownNames(name: TypeName): readonly string[];
  /** The item types of a named tuple. */
  tupleItems(name: TypeName): readonly Term[] | undefined;
  isTypedDict(name: TypeName): boolean;
  /** The keys of a TypedDict, or the fields that a class body declares. */
  fieldNames(name: TypeName): readonly string[];
  origin(name: TypeName): "project" | "library" | "stdlib";
}
