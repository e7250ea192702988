import type { Parameter } from "../source/syntax.ts";
import { decoratorNames } from "../symbols/instance-attributes.ts";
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
  readonly node?: FunctionNode;
}

/** Checkers let these differ from class to class. */
const INDEPENDENT = /^(__init__|__new__|__init_subclass__|__post_init__|__[^_].*[^_]_?)$/;

export function isIndependent(name: string): boolean {
  return (
    INDEPENDENT.test(name) &&
    (!name.endsWith("__") || /^__(init|new|init_subclass|post_init)__$/.test(name))
  );
}

function counterpart(graph: ProjectGraph, node: FunctionNode, className: string) {
  const { classes } = graph.symbols;
  const info = classes.info(className);
  const site = info && classes.ownMember(info, node.def.name)?.site;
  if (!info || site?.binding.kind !== "function") return undefined;
  const accessor = (names: readonly string[]) =>
    names.find((name) => name === "setter" || name === "deleter");
  const def = site.binding.defs.findLast(
    (each) => accessor(decoratorNames(each)) === accessor(node.decorators),
  );
  if (!def || decoratorNames(def).includes("overload")) return undefined;
  const isOurs = site.module.origin === "project" && !site.module.isStub;
  return {
    info,
    site,
    def,
    node: isOurs ? graph.function(site.module, site.scopes, def) : undefined,
  };
}

/** Nearest first. */
export function overriddenBy(graph: ProjectGraph, node: FunctionNode): Overridden[] {
  const { owner } = node;
  if (!owner || isIndependent(node.def.name)) return [];
  const { classes } = graph.symbols;
  return classes
    .lineage(owner.name)
    .slice(1)
    .flatMap((base) => {
      const found = counterpart(graph, node, base);
      if (!found) return [];
      const { info, site, def } = found;
      const signature = signatureOf(graph, site, def);
      const args = classes.upcast(instance(owner.name, ...owner.typeParameters), base)?.args ?? [];
      const solution = solutionFor(info.typeParameters, args);
      const specialise = (term: Term): Term =>
        term.kind === "self" ? { ...term, owner: owner.name } : substitute(term, solution);
      const stated =
        def.returns && graph.symbols.typeOf(site.module, def.returns.expr, [...site.scopes, def]);
      const result = specialise(found.node?.result.type ?? stated ?? signature.result);
      const parameters = signature.parameters.slice(
        decoratorNames(def).includes("staticmethod") ? 0 : 1,
      );
      return {
        parameters: parameters.map((parameter) => ({
          ...parameter,
          type: specialise(parameter.type),
        })),
        result,
        isResultDeclared:
          (found.node ? !!found.node.result.declared : !!stated) && !isUnknown(result),
        node: found.node,
      };
    });
}

export function overridersOf(graph: ProjectGraph, node: FunctionNode): FunctionNode[] {
  if (!node.owner || isIndependent(node.def.name)) return [];
  return graph
    .subclassesOf(node.owner.name)
    .flatMap((name) => counterpart(graph, node, name)?.node ?? []);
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
