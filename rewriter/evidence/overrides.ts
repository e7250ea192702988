import type { FunctionDef, Parameter } from "../source/syntax.ts";
import type { ClassInfo } from "../symbols/classes.ts";
import { decoratorNames } from "../symbols/instance-attributes.ts";
import type { Site } from "../symbols/names.ts";
import { instance, type Term } from "../types/term.ts";
import { isUnknown, solutionFor, substitute } from "../types/transform.ts";
import type { FunctionNode, ProjectGraph } from "./project-graph.ts";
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
  readonly node?: FunctionNode;
}

/** Checkers let these differ from class to class. */
function isIndependent(name: string): boolean {
  return name.endsWith("__")
    ? /^__(init|new|init_subclass|post_init)__$/.test(name)
    : name.startsWith("__");
}

/** Which methods override which. */
export class Overrides {
  readonly #graph: ProjectGraph;
  readonly #parents = new Map<FunctionNode, readonly Counterpart[]>();
  readonly #children = new Map<FunctionNode, readonly FunctionNode[]>();

  constructor(graph: ProjectGraph) {
    this.#graph = graph;
  }

  /** Nearest first. */
  parentsOf(node: FunctionNode): Overridden[] {
    const { owner } = node;
    return owner ? this.#above(node).map((parent) => this.#asInherited(owner, parent)) : [];
  }

  childrenOf(node: FunctionNode): readonly FunctionNode[] {
    let children = this.#children.get(node);
    if (!children) {
      const heirs = node.owner ? this.#graph.subclassesOf(node.owner.name) : [];
      // A subclass may take the method from a mixin that stands before this class.
      const { classes } = this.#graph.symbols;
      const owners = new Set(
        heirs.flatMap((heir) => classes.ownerOf(heir, node.def.name)?.name ?? []),
      );
      const definers = [...owners].filter(
        (owner) => !classes.lineage(node.owner?.name ?? "").includes(owner),
      );
      children = this.#counterparts(node, definers).flatMap((child) => child.node ?? []);
      this.#children.set(node, children);
    }
    return children;
  }

  /** The project's topmost method of this name, and all that override it. */
  familyOf(node: FunctionNode): FunctionNode[] {
    const root = this.#above(node).findLast((parent) => parent.node)?.node ?? node;
    return [...new Set([root, ...this.childrenOf(root), node])];
  }

  #above(node: FunctionNode): readonly Counterpart[] {
    let parents = this.#parents.get(node);
    if (!parents) {
      const bases = node.owner ? this.#graph.symbols.classes.lineage(node.owner.name).slice(1) : [];
      parents = this.#counterparts(node, bases);
      this.#parents.set(node, parents);
    }
    return parents;
  }

  #counterparts(node: FunctionNode, classNames: readonly string[]): Counterpart[] {
    if (isIndependent(node.def.name)) return [];
    const { classes } = this.#graph.symbols;
    const accessor = (names: readonly string[]) =>
      names.find((name) => name === "setter" || name === "deleter");
    return classNames.flatMap((className) => {
      const info = classes.info(className);
      const site = info && classes.ownMember(info, node.def.name)?.site;
      if (!info || site?.binding.kind !== "function") return [];
      const def = site.binding.defs.findLast(
        (each) => accessor(decoratorNames(each)) === accessor(node.decorators),
      );
      if (!def || decoratorNames(def).includes("overload")) return [];
      const isOurs = site.module.origin === "project" && !site.module.isStub;
      return {
        info,
        site,
        def,
        node: isOurs ? this.#graph.function(site.module, site.scopes, def) : undefined,
      };
    });
  }

  #asInherited(owner: ClassInfo, { info, site, def, node }: Counterpart): Overridden {
    const { symbols } = this.#graph;
    const signature = signatureOf(this.#graph, site, def);
    const args =
      symbols.classes.upcast(instance(owner.name, ...owner.typeParameters), info.name)?.args ?? [];
    const solution = solutionFor(info.typeParameters, args);
    const specialise = (term: Term): Term =>
      term.kind === "self" ? { ...term, owner: owner.name } : substitute(term, solution);
    const stated =
      def.returns && symbols.typeOf(site.module, def.returns.expr, [...site.scopes, def]);
    const result = specialise(node?.result.type ?? stated ?? signature.result);
    const parameters = signature.parameters.slice(
      decoratorNames(def).includes("staticmethod") ? 0 : 1,
    );
    return {
      parameters: parameters.map((parameter) => ({
        ...parameter,
        type: specialise(parameter.type),
      })),
      result,
      isResultDeclared: (node ? !!node.result.declared : !!stated) && !isUnknown(result),
    };
  }
}

/** The parameter that takes the same argument: the one of that name, else the one in that position. */
export function matchingParameter<Other extends Pick<Parameter, "name" | "kind">>(
  node: FunctionNode,
  parameter: Parameter,
  others: readonly Other[],
): Other | undefined {
  if (parameter.kind.endsWith("star")) return others.find(({ kind }) => kind === parameter.kind);
  const named = others.find(({ name, kind }) => name === parameter.name && !kind.endsWith("star"));
  if (named || parameter.kind === "keyword-only") return named;
  const own = [...node.parameters.keys()];
  const placed = others[own.indexOf(parameter)];
  const isPositional = placed?.kind === "plain" || placed?.kind === "positional-only";
  return isPositional && !own.some(({ name }) => name === placed.name) ? placed : undefined;
}
