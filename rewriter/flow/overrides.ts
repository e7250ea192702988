import { cached } from "../python/memoize.ts";
import type { FunctionDef, Parameter } from "../python/source/syntax.ts";
import type { ClassInfo } from "../python/symbols/classes.ts";
import { decoratorNames } from "../python/symbols/instance-attributes.ts";
import type { Site } from "../python/symbols/names.ts";
import { instance, type Term } from "../types/term.ts";
import { isUnknown, solutionFor, substitute } from "../types/transform.ts";
import type { FlowGraph, FunctionInfo } from "./graph.ts";
import { signatureOf } from "./signatures.ts";
import type { SignatureParameter } from "./typed.ts";

/** A method of the same name in a base class, with that class's variables filled in. */
export interface Overridden {
  readonly parameters: readonly SignatureParameter[];
  readonly result: Term;
  readonly isResultDeclared: boolean;
}

interface Counterpart {
  readonly info: ClassInfo;
  readonly site: Site;
  readonly def: FunctionDef;
  /** Absent outside the project. */
  readonly fn?: FunctionInfo;
}

/** Checkers let these differ from class to class. */
function isIndependent(name: string): boolean {
  return name.endsWith("__")
    ? /^__(init|new|init_subclass|post_init)__$/.test(name)
    : name.startsWith("__");
}

/** Which methods override which. */
export class Overrides {
  readonly #graph: FlowGraph;
  readonly #parents = new Map<FunctionInfo, readonly Counterpart[]>();
  readonly #families = new Map<FunctionInfo, ReadonlySet<FunctionInfo>>();
  readonly #children = new Map<FunctionInfo, readonly FunctionInfo[]>();

  constructor(graph: FlowGraph) {
    this.#graph = graph;
  }

  /** Nearest first. */
  parentsOf(fn: FunctionInfo): Overridden[] {
    const { owner } = fn;
    return owner ? this.#above(fn).map((parent) => this.#asInherited(owner, parent)) : [];
  }

  childrenOf(fn: FunctionInfo): readonly FunctionInfo[] {
    let children = this.#children.get(fn);
    if (!children) {
      const subclasses = fn.owner ? this.#graph.subclassesOf(fn.owner.name) : [];
      // A subclass may take the method from a mixin that stands before this class.
      const { classes } = this.#graph.symbols;
      const owners = new Set(
        subclasses.flatMap((subclass) => classes.ownerOf(subclass, fn.def.name)?.name ?? []),
      );
      const definers = [...owners].filter(
        (owner) => !classes.lineage(fn.owner?.name ?? "").includes(owner),
      );
      children = this.#counterparts(fn, definers).flatMap((child) => child.fn ?? []);
      this.#children.set(fn, children);
    }
    return children;
  }

  /** The project's topmost method of this name, and all that override it. */
  familyOf(fn: FunctionInfo): ReadonlySet<FunctionInfo> {
    const root = this.#above(fn).findLast((parent) => parent.fn)?.fn ?? fn;
    const family = cached(this.#families, root, () => new Set([root, ...this.childrenOf(root)]));
    return family.has(fn) ? family : cached(this.#families, fn, () => new Set([...family, fn]));
  }

  #above(fn: FunctionInfo): readonly Counterpart[] {
    let parents = this.#parents.get(fn);
    if (!parents) {
      const bases = fn.owner ? this.#graph.symbols.classes.lineage(fn.owner.name).slice(1) : [];
      parents = this.#counterparts(fn, bases);
      this.#parents.set(fn, parents);
    }
    return parents;
  }

  #counterparts(fn: FunctionInfo, classNames: readonly string[]): Counterpart[] {
    if (isIndependent(fn.def.name)) return [];
    const { classes } = this.#graph.symbols;
    const accessor = (names: readonly string[]) =>
      names.find((name) => name === "setter" || name === "deleter");
    return classNames.flatMap((className) => {
      const info = classes.info(className);
      const site = info && classes.ownMember(info, fn.def.name)?.site;
      if (!info || site?.binding.kind !== "function") return [];
      const def = site.binding.defs.findLast(
        (each) => accessor(decoratorNames(each)) === accessor(fn.decorators),
      );
      if (!def || decoratorNames(def).includes("overload")) return [];
      const isOurs = site.module.origin === "project" && !site.module.isStub;
      return {
        info,
        site,
        def,
        fn: isOurs ? this.#graph.function(site.module, site.scopes, def) : undefined,
      };
    });
  }

  #asInherited(owner: ClassInfo, { info, site, def, fn }: Counterpart): Overridden {
    const { symbols } = this.#graph;
    const signature = signatureOf(this.#graph, site, def);
    const args =
      symbols.classes.upcast(instance(owner.name, ...owner.typeParameters), info.name)?.args ?? [];
    const solution = solutionFor(info.typeParameters, args);
    const specialise = (term: Term): Term =>
      term.kind === "self" ? { ...term, owner: owner.name } : substitute(term, solution);
    const stated =
      def.returns && symbols.typeOf(site.module, def.returns.expr, [...site.scopes, def]);
    const result = specialise(fn?.result.type ?? stated ?? signature.result);
    const parameters = signature.parameters.slice(
      decoratorNames(def).includes("staticmethod") ? 0 : 1,
    );
    return {
      parameters: parameters.map((parameter) => ({
        ...parameter,
        type: specialise(parameter.type),
      })),
      result,
      isResultDeclared: (fn ? !!fn.result.declared : !!stated) && !isUnknown(result),
    };
  }
}

/** The parameter that takes the same argument: the one of that name, else the one in that position. */
export function matchingParameter<Other extends Pick<Parameter, "name" | "kind">>(
  fn: FunctionInfo,
  parameter: Parameter,
  others: readonly Other[],
): Other | undefined {
  if (parameter.kind.endsWith("star")) return others.find(({ kind }) => kind === parameter.kind);
  const named = others.find(({ name, kind }) => name === parameter.name && !kind.endsWith("star"));
  if (named || parameter.kind === "keyword-only") return named;
  const own = [...fn.parameters.keys()];
  const placed = others[own.indexOf(parameter)];
  const isPositional = placed?.kind === "plain" || placed?.kind === "positional-only";
  return isPositional && !own.some(({ name }) => name === placed.name) ? placed : undefined;
}
