import type { Expr, ExprOf, Parameter } from "../../python/source/syntax.ts";
import { isModule, type Site } from "../../python/symbols/names.ts";
import { nominal } from "../../types/subtyping.ts";
import { instance, type TypeName } from "../../types/term.ts";
import { alternatives } from "../../types/transform.ts";
import { resolveCall } from "../argument-binding.ts";
import { makesDescriptor } from "../descriptors.ts";
import type { FlowGraph, FunctionInfo } from "../graph.ts";
import { Members } from "../members.ts";
import type { Body, FlowNode } from "../node.ts";
import { Operations } from "../operations.ts";
import { readBody } from "../readers/bodies.ts";
import { signatureOf } from "../signatures.ts";
import { UNTYPED } from "../typed.ts";
import { type Edge, TracedBody } from "./traced-body.ts";

/** A call in a class's body that makes a descriptor. */
export interface Descriptor extends Body {
  readonly span: Expr;
}

/** What a name or attribute stands for. */
export interface Referents {
  readonly functions: readonly FunctionInfo[];
  readonly variables: readonly FlowNode[];
  /** What a class's body binds the name to. A descriptor is no value of the variable, and so has no edge. */
  readonly descriptors?: readonly Descriptor[];
  /** The receiver's class is not known, so these are all the members of that name. */
  readonly isGuess?: boolean;
}

const NOTHING: Referents = { functions: [], variables: [] };

function together(all: readonly Referents[]): Referents {
  return {
    functions: [...new Set(all.flatMap(({ functions }) => functions))],
    variables: [...new Set(all.flatMap(({ variables }) => variables))],
    descriptors: all.flatMap(({ descriptors = [] }) => descriptors),
  };
}

/** Looks up the edges of the solved flow graph by their place in the source. */
export class Tracer {
  readonly graph: FlowGraph;

  readonly #members: Members;
  readonly #operations: Operations;
  readonly #bodies = new Map<object, TracedBody>();
  readonly #incoming = new Map<FlowNode, readonly Edge[]>();
  readonly #byName = new Map<
    string,
    { functions: FunctionInfo[]; variables: FlowNode[]; descriptors: Descriptor[] }
  >();

  constructor(graph: FlowGraph) {
    this.graph = graph;

    this.#members = new Members(graph);
    this.#operations = new Operations(this.#members, graph.symbols.classes);
    const named = (name: string) => {
      const found = this.#byName.get(name) ?? { functions: [], variables: [], descriptors: [] };
      this.#byName.set(name, found);
      return found;
    };
    for (const fn of graph.functions()) if (fn.owner) named(fn.def.name).functions.push(fn);
    for (const { name, node } of graph.variables()) {
      const attribute = /:.*\.(\w+)$/.exec(name)?.[1];
      if (attribute) named(attribute).variables.push(node);
    }
    for (const info of graph.classes.flatMap((name) => graph.symbols.classes.info(name) ?? [])) {
      for (const name of graph.symbols.classes.ownNames(info.name)) {
        const found = this.#descriptorAt(graph.symbols.classes.ownMember(info, name)?.site);
        if (found.length) named(name).descriptors.push(...found);
      }
    }
  }

  /** The innermost function among the scopes, or else the module's top level. */
  bodyAt({ module, scopes: around }: Body): TracedBody {
    const scopes = around.slice(0, around.findLastIndex(({ kind }) => kind === "function") + 1);
    const def = scopes.at(-1);
    let body = this.#bodies.get(def ?? module);
    if (body) return body;
    const { graph } = this;
    const fn =
      def?.kind === "function" ? graph.function(module, scopes.slice(0, -1), def) : undefined;
    const isNested = fn?.scopes.some(({ kind }) => kind === "function");
    const outer = fn && isNested ? this.bodyAt(fn) : undefined;
    body = new TracedBody({ module, scopes }, fn, outer, () => graph.node("variable"));
    this.#bodies.set(def ?? module, body);
    const [members, operations] = [this.#members, this.#operations];
    readBody({ graph, members, operations, recorder: body, module, scopes, fn });
    return body;
  }

  bodyOf({ module, scopes, def }: FunctionInfo): TracedBody {
    return this.bodyAt({ module, scopes: [...scopes, def] });
  }

  /** What is stored in a module's or class's variable, anywhere in the project. */
  storesTo(node: FlowNode): readonly Edge[] {
    let edges = this.#incoming.get(node);
    if (!edges) {
      const bodies = new Set(node.writers.map((writer) => this.bodyAt(writer)));
      edges = [...bodies].flatMap((body) => body.edges.filter(({ to }) => to === node));
      this.#incoming.set(node, edges);
    }
    return edges;
  }

  /** Of a name that is no local variable, or of an attribute. */
  referents(body: TracedBody, expr: Expr): Referents {
    if (expr.kind === "attribute") {
      const { definition } = body.values.get(expr.value) ?? UNTYPED;
      if (!definition || !isModule(definition)) return this.membersOf(body, expr.value, expr.name);
    }
    const { definition, origins = [] } = body.values.get(expr) ?? UNTYPED;
    const variables = origins.map(({ node }) => node).filter(({ kind }) => kind === "variable");
    return { functions: this.#functionsAt(definition?.site), variables };
  }

  membersOf(body: TracedBody, receiver: Expr, name: string): Referents {
    const isSuper =
      receiver.kind === "call" && receiver.callee.kind === "name" && receiver.callee.id === "super";
    const bases = isSuper ? body.fn?.owner?.bases.map((base) => base.name) : undefined;
    const classes = bases ?? this.#classesOf(body, receiver);
    if (classes.length) return together(classes.map((each) => this.member(each, name)));
    return this.named(name);
  }

  /** The members of this name in any class of the project. */
  named(name: string): Referents {
    return { ...(this.#byName.get(name) ?? NOTHING), isGuess: true };
  }

  member(className: TypeName, name: string): Referents {
    const { classes } = this.graph.symbols;
    const info = classes.ownerOf(className, name);
    if (!info) return name.startsWith("__") ? NOTHING : this.member(className, "__getattr__");
    const site = classes.ownMember(info, name)?.site;
    if (site?.binding.kind === "function")
      return { ...NOTHING, functions: this.#functionsAt(site) };
    const { node } = this.#members.storeTarget(instance(className), name);
    return { ...NOTHING, variables: node ? [node] : [], descriptors: this.#descriptorAt(site) };
  }

  /** The functions that a call runs: for a class, its constructors. */
  callees(body: TracedBody, { callee }: ExprOf<"call">): Referents {
    const { type } = body.values.get(callee) ?? UNTYPED;
    if (!alternatives(type).some(({ kind }) => kind === "class"))
      return this.referents(body, callee);
    return this.constructors(body, callee);
  }

  /** Nothing where the expression is not a class. */
  constructors(body: TracedBody, expr: Expr): Referents {
    const { type } = body.values.get(expr) ?? UNTYPED;
    const classes = alternatives(type).some(({ kind }) => kind === "class")
      ? this.#classesOf(body, expr)
      : [];
    return together(
      classes.flatMap((name) => ["__init__", "__new__"].map((method) => this.member(name, method))),
    );
  }

  /** The parameter that takes an argument where `fn` is called, as a bound method if it is one. */
  parameterFor(fn: FunctionInfo, call: ExprOf<"call">, argument: Expr): FlowNode | undefined {
    const signature = signatureOf(this.graph, fn, fn.def);
    const parameters = signature.parameters.slice(fn.receiver ? 1 : 0);
    const given = call.arguments.map((each) => ({
      ...each,
      value: { ...UNTYPED, span: each.value },
    }));
    const { classes } = this.graph.symbols;
    const { pairs } = resolveCall(classes, [{ ...signature, parameters }], given);
    return pairs.find(([{ value }]) => value.span === argument)?.[1].node;
  }

  /** The parameter of that name in the method which `fn` overrides. */
  inherited(fn: FunctionInfo, { name }: Parameter): FlowNode | undefined {
    const bases = fn.owner ? this.graph.symbols.classes.lineage(fn.owner.name).slice(1) : [];
    const [parent] = bases.flatMap((base) => this.member(base, fn.def.name).functions);
    return [...(parent?.parameters ?? [])].find(([other]) => other.name === name)?.[1];
  }

  #classesOf(body: TracedBody, expr: Expr): TypeName[] {
    return alternatives((body.values.get(expr) ?? UNTYPED).type).flatMap((member) =>
      member.kind === "none"
        ? []
        : (nominal(member.kind === "class" ? member.of : member)?.name ?? []),
    );
  }

  #descriptorAt(site: Site | undefined): Descriptor[] {
    const span = site?.binding.kind === "variable" ? site.binding.statements[0]?.value : undefined;
    if (site?.module.origin !== "project" || !makesDescriptor(this.graph.symbols, site, span))
      return [];
    return span ? [{ module: site.module, scopes: site.scopes, span }] : [];
  }

  #functionsAt(site: Site | undefined): FunctionInfo[] {
    if (site?.binding.kind !== "function" || site.module.origin !== "project") return [];
    return site.binding.defs.map((def) => this.graph.function(site.module, site.scopes, def));
  }
}
