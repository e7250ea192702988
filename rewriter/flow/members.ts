import { cached } from "../python/memoize.ts";
import type { Assignment, Expr, FunctionDef } from "../python/source/syntax.ts";
import type { ClassInfo } from "../python/symbols/classes.ts";
import { decoratorNames } from "../python/symbols/instance-attributes.ts";
import { type Definition, isModule, type Site } from "../python/symbols/names.ts";
import { nominal } from "../types/subtyping.ts";
import {
  BYTES,
  builtin,
  INT,
  instance,
  keyOf,
  NONE,
  STR,
  sameType,
  splitName,
  type Term,
  type TermOf,
  UNKNOWN,
} from "../types/term.ts";
import {
  alternatives,
  isUnknown,
  replaceSelf,
  solutionFor,
  somePart,
  substitute,
  variablesIn,
} from "../types/transform.ts";
import { matchTypes } from "./argument-binding.ts";
import { accessorsAt, isComputedAttribute } from "./descriptors.ts";
import type { FlowGraph } from "./graph.ts";
import type { FlowNode } from "./node.ts";
import { callableOf, signatureOf, signaturesOf } from "./signatures.ts";
import { either, type Signature, type Typed, UNTYPED } from "./typed.ts";

const CALLABLE: Term = { kind: "callable", result: UNKNOWN };

/** six binds these under a test of the version that cannot be followed. */
const SIX_CLASSES: ReadonlyMap<string, Term> = new Map([
  ["six:string_types", STR],
  ["six:text_type", STR],
  ["six:binary_type", BYTES],
  ["six:integer_types", INT],
]);

/** The types of definitions and of attributes. */
export class Members {
  readonly #graph: FlowGraph;
  /** A library's functions have no nodes, so what is known of them holds from round to round. */
  readonly #libraryFunctions = new Map<string, Typed>();
  readonly #libraryConstructors = new Map<string, Signature[]>();

  constructor(graph: FlowGraph) {
    this.#graph = graph;
  }

  ofDefinition(definition: Definition | undefined): Typed {
    if (!definition || definition.name === "builtins:NotImplemented") return UNTYPED;
    if (isModule(definition)) return { type: instance("types:ModuleType"), definition };
    const compatible = SIX_CLASSES.get(definition.name);
    if (compatible) return { type: { kind: "class", of: compatible }, definition };
    const { site } = definition;
    if (!site) return { type: UNKNOWN, definition };
    const { binding } = site;
    if (binding.kind === "function") {
      const make = () =>
        this.#function(() => signaturesOf(this.#graph, site, binding.defs), definition);
      return site.module.origin === "project"
        ? make()
        : cached(this.#libraryFunctions, definition.name, make);
    }
    const named = this.#graph.symbols.types.ofDefinition(definition);
    const meant = named.kind === "alias" ? named.target : named;
    if (meant.kind === "instance") return { type: { kind: "class", of: meant }, definition };
    if (binding.kind !== "variable") return { type: UNKNOWN, definition };
    const aliased = this.#aliasedFunction(site, binding.statements);
    return (
      aliased ?? {
        ...this.#variable(site, splitName(definition.name)[1], binding.statements),
        definition,
      }
    );
  }

  /** `owner.name`, over each of the owner's alternatives but `None`. */
  attribute(owner: Typed, name: string): Typed {
    if (owner.definition && isModule(owner.definition)) {
      return this.ofDefinition(this.#graph.symbols.names.member(owner.definition, name));
    }
    const found = alternatives(owner.type)
      .filter((member) => member.kind !== "none")
      .map((member) => this.ofType(member, name));
    if (found.length < 2) return found[0] ?? UNTYPED;
    return { ...either(found), signatures: found.find((each) => each.signatures)?.signatures };
  }

  /** With `after`, as `super()` in that class finds it. */
  ofType(receiver: Term, name: string, after?: ClassInfo): Typed {
    if (receiver.kind === "any") return { type: receiver };
    const self = receiver.kind === "class" ? receiver.of : receiver;
    if (name === "__class__") return { type: { kind: "class", of: self } };
    const { classes } = this.#graph.symbols;
    const actual = nominal(self);
    const info =
      actual && (after ? this.#inherited(after, name) : classes.ownerOf(actual.name, name));
    if (!actual || !info) {
      if (receiver.kind === "class") return this.ofType(builtin("type"), name);
      return receiver.kind === "callable"
        ? this.ofType(instance("types:FunctionType"), name)
        : UNTYPED;
    }
    const key = info.module.origin !== "project" && `${info.name}.${name} ${keyOf(receiver)}`;
    const known = key && this.#libraryFunctions.get(key);
    if (known) return known;
    const solution = solutionFor(
      info.typeParameters,
      classes.upcast(actual, info.name)?.args ?? [],
    );
    if (self.kind === "self") solution.clear();
    const specialise = (term: Term) =>
      replaceSelf(solution.size ? substitute(term, solution) : term, self);
    const definition = classes.ownMember(info, name);
    const site = definition?.site;
    if (site?.binding.kind === "function") {
      const method = this.#method(site, site.binding.defs, receiver, specialise);
      if (key) this.#libraryFunctions.set(key, method);
      return method;
    }
    if (site?.binding.kind === "class") return this.ofDefinition(definition);
    const statements = site?.binding.kind === "variable" ? site.binding.statements : [];
    const alias = statements[0]?.value;
    if (alias?.kind === "name" && alias.id !== name && !statements[0]?.annotation) {
      if (classes.ownMember(info, alias.id)?.site?.binding.kind === "function")
        return this.ofType(receiver, alias.id);
    }
    if (site && !name.startsWith("_") && classes.lineage(actual.name).includes("enum:Enum")) {
      if (info.name !== "enum:Enum") return { type: actual };
    }
    const accessors = accessorsAt(this.#graph.symbols, site);
    if (site && accessors) return this.#computed(site, accessors.getter, receiver, specialise);
    const variable = this.#attributeVariable(actual.name, name);
    const held = site && variable.type.kind === "instance" ? variable.type.name : undefined;
    if (held && classes.ownerOf(held, "__get__")) return UNTYPED; // a descriptor gives something else
    return { ...variable, type: specialise(variable.type) };
  }

  /** The node in which `receiver.name = ...` stores, or that of the property's setter. */
  storeTarget(receiver: Term, name: string): { type: Term; node?: FlowNode } {
    const { classes } = this.#graph.symbols;
    const actual = nominal(receiver.kind === "class" ? receiver.of : receiver);
    const info = actual && classes.ownerOf(actual.name, name);
    const site = info && classes.ownMember(info, name)?.site;
    if (!actual || !info) return UNTYPED;
    const accessors = accessorsAt(this.#graph.symbols, site);
    if (site && accessors)
      return (
        (accessors.setter && signatureOf(this.#graph, site, accessors.setter).parameters[1]) ??
        UNTYPED
      );
    if (site?.binding.kind !== "function") {
      const { type, origins } = this.#attributeVariable(actual.name, name);
      return { type, node: origins?.[0]?.node };
    }
    const setter = site.binding.defs.find((def) => decoratorNames(def).includes("setter"));
    return (setter && signatureOf(this.#graph, site, setter).parameters[1]) ?? UNTYPED;
  }

  /** How a class is called. */
  constructors(of: TermOf<"instance">): Signature[] {
    return this.#graph.symbols.classes.origin(of.name) === "project"
      ? this.#findConstructors(of)
      : cached(this.#libraryConstructors, keyOf(of), () => this.#findConstructors(of));
  }

  #findConstructors(of: TermOf<"instance">): Signature[] {
    const { classes } = this.#graph.symbols;
    const info = classes.info(of.name);
    const result = of.args.length || !info ? of : { ...of, args: info.typeParameters };
    for (const ancestor of classes.lineage(of.name)) {
      const base = classes.info(ancestor);
      if (!base) continue;
      for (const name of ["__init__", "__new__"]) {
        const site = classes.ownMember(base, name)?.site;
        if (site?.binding.kind !== "function") continue;
        const solution = solutionFor(
          base.typeParameters,
          classes.upcast(result, ancestor)?.args ?? [],
        );
        return signaturesOf(this.#graph, site, site.binding.defs).map(
          ({ parameters, result: made }) => {
            const stated = name === "__new__" ? made : parameters[0]?.type;
            const isSpecific =
              site.module.isStub && stated?.kind === "instance" && stated.name === of.name;
            return {
              parameters: parameters
                .slice(1)
                .map((p) => ({ ...p, type: substitute(p.type, solution) })),
              result: isSpecific ? stated : result,
            };
          },
        );
      }
      if (base.form === "NamedTuple" || (base.def && decoratorNames(base.def).some(makesFields))) {
        return [{ parameters: this.#fieldParameters(ancestor), result }];
      }
    }
    return [{ parameters: [], result }];
  }

  #fieldParameters(name: string): Signature["parameters"] {
    const { classes } = this.#graph.symbols;
    const infos = classes
      .lineage(name)
      .toReversed()
      .flatMap((each) => classes.info(each) ?? []);
    const fields = new Map(
      infos.flatMap((info) => (info.module.isStub ? [] : classes.fields(info))),
    );
    return [...fields].map(([field, type]) => ({
      name: field,
      kind: "plain",
      optional: true,
      type,
    }));
  }

  #inherited(from: ClassInfo, name: string): ClassInfo | undefined {
    const { classes } = this.#graph.symbols;
    const bases = [...classes.lineage(from.name).slice(1), "builtins:object"];
    return bases
      .flatMap((base) => classes.info(base) ?? [])
      .find((info) => classes.ownMember(info, name));
  }

  #function(find: () => readonly Signature[], definition?: Definition): Typed {
    let found: readonly Signature[] | undefined;
    const signatures = () => {
      found ??= find();
      return found;
    };
    return { type: CALLABLE, signatures, definition };
  }

  /** A function's own type is worked out only where it is used as a value. */
  asValue(typed: Typed): Typed {
    return typed.type === CALLABLE && typed.signatures
      ? { ...typed, type: callableOf(typed.signatures()) }
      : typed;
  }

  #computed(
    site: Site,
    getter: FunctionDef | undefined,
    receiver: Term,
    specialise: (term: Term) => Term,
  ): Typed {
    if (!getter || receiver.kind === "class") return UNTYPED;
    const { result, resultNode } = signatureOf(this.#graph, site, getter);
    return { type: specialise(result), origins: resultNode && [{ node: resultNode }] };
  }

  #method(
    site: Site,
    defs: readonly FunctionDef[],
    receiver: Term,
    specialise: (term: Term) => Term,
  ): Typed {
    const [first] = defs;
    if (!first) return UNTYPED;
    if (isComputedAttribute(this.#graph.symbols, site, first))
      return this.#computed(site, first, receiver, specialise);
    const decorators = decoratorNames(first);
    const isUnbound = receiver.kind === "class" && !decorators.includes("classmethod");
    const isBound = !isUnbound && !decorators.includes("staticmethod");
    return this.#function(() =>
      signaturesOf(this.#graph, site, defs).flatMap((signature) => {
        const [self, ...rest] = signature.parameters;
        const { classes } = this.#graph.symbols;
        const solution = new Map<string, Term>();
        if (isBound && self && self.kind !== "star" && !isUnknown(self.type)) {
          if (defs.length > 1 && !this.#graph.symbols.admits(self.type, receiver)) return [];
          matchTypes(classes, self.type, receiver, solution);
        }
        const bind = (term: Term) => specialise(solution.size ? substitute(term, solution) : term);
        const parameters = isBound && self?.kind !== "star" ? rest : signature.parameters;
        const result = bind(signature.result);
        return {
          parameters: parameters.map(({ name, kind, optional, type, node, isStandard }) => ({
            name,
            kind,
            optional,
            type: bind(type),
            node,
            isStandard,
            isElement: isStandard && type.kind === "variable" && !type.constraints,
          })),
          result,
          resultNode: signature.resultNode,
          hasFixedVariables: variablesIn(result).every((variable) =>
            receiver.kind === "self"
              ? classes
                  .info(receiver.owner)
                  ?.typeParameters.some((own) => own.name === variable.name)
              : !variable.definedAs && somePart(receiver, (part) => sameType(part, variable)),
          ),
        };
      }),
    );
  }

  #aliasedFunction(site: Site, statements: readonly Assignment[]): Typed | undefined {
    const [{ value, annotation } = {}] = statements;
    if (!value || annotation || statements.length > 1) return undefined;
    const target = this.#graph.symbols.names.ofExpr(site.module, site.scopes, value);
    return target?.site?.binding.kind === "function" ? this.ofDefinition(target) : undefined;
  }

  /** A declaration anywhere in the lineage holds; otherwise the class that binds it first owns it. */
  #attributeVariable(className: string, name: string): Typed {
    const { classes, typeOf } = this.#graph.symbols;
    let owner: (() => Typed) | undefined;
    for (const ancestor of classes.lineage(className)) {
      const info = classes.info(ancestor);
      if (!info?.def) continue;
      const binding = classes.ownMember(info, name)?.site?.binding;
      const statements = binding?.kind === "variable" ? binding.statements : [];
      const stores = classes.stores(info).get(name) ?? [];
      if (!statements.length && !stores.length) continue;
      const qualname = `${info.def.qualname}.${name}`;
      const stated = stores.flatMap(({ method, statement }) => {
        const { value } = statement;
        const copied =
          info.module.origin !== "project" && value?.kind === "name" ? value.id : undefined;
        const annotation =
          statement.annotation ?? method.parameters.find((p) => p.name === copied)?.annotation;
        return annotation ? [typeOf(info.module, annotation.expr, [...info.scopes, method])] : [];
      });
      const variable = () => this.#variable(info, qualname, statements, stated[0]);
      if (stated.length || statements.some(({ annotation }) => annotation)) return variable();
      if (!owner || info.module.origin === "project") owner = variable;
    }
    return owner?.() ?? UNTYPED;
  }

  #variable(
    { module, scopes }: Pick<Site, "module" | "scopes">,
    qualname: string,
    statements: readonly Assignment[],
    stated?: Term,
  ): Typed {
    const annotation = statements.find((statement) => statement.annotation)?.annotation;
    const read = annotation ? this.#graph.symbols.typeOf(module, annotation.expr, scopes) : stated;
    const declared = read && !isUnknown(read) ? read : undefined;
    if (module.origin !== "project" || module.isStub)
      return { type: declared ?? constantType(statements[0]?.value) };
    const node = this.#graph.variable(module, qualname, declared);
    return { type: node.type, origins: [{ node }] };
  }
}

function makesFields(decorator: string): boolean {
  return ["dataclass", "define", "frozen", "mutable"].includes(decorator);
}

export function constantType(expr: Expr | undefined): Term {
  if (expr?.kind !== "constant" || expr.type === "ellipsis") return UNKNOWN;
  return expr.type === "None" ? NONE : builtin(expr.type === "unicode" ? "str" : expr.type);
}
