import { makesDescriptor } from "../flow/descriptors.ts";
import type { FunctionInfo } from "../flow/graph.ts";
import { constantType } from "../flow/members.ts";
import { own } from "../flow/recorded/recordings.ts";
import type { Incoming } from "../flow/uses.ts";
import type { Plugins } from "../plugins/index.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Assignment, FunctionDef, Stmt } from "../python/source/syntax.ts";
import { statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Scopes } from "../python/symbols/names.ts";
import { variablesIn } from "../types/transform.ts";
import type { Flow } from "./evidence.ts";
import { likely } from "./grades.ts";
import type { Proposal } from "./plan.ts";
import { shortlist } from "./ranking.ts";
import { variableCandidates } from "./rules/variables.ts";
import type { Solver } from "./solver.ts";

/** A `field`, such as `attr.ib()`, is part of its class's signature; a `shared` one is seen from outside. */
type VariableKind = "local" | "shared" | "field";

export interface VariableProposal extends Proposal {
  readonly variableKind: VariableKind;
}

const VARIABLE_GRADE = likely("other code may store other values in it");

interface FirstBinding {
  readonly label: string;
  readonly scopes: Scopes;
  readonly statement: Assignment;
  readonly flow: Flow;
  readonly fn?: FunctionInfo;
  readonly variableKind: VariableKind;
  readonly mustResolve?: boolean;
}

/** A proposal for each variable that has no annotation, at its first binding. */
export function variableProposals(
  solver: Solver,
  plugins: Plugins,
  module: SourceModule,
): VariableProposal[] {
  const { symbols } = solver.graph;
  const bindings = [...new Finder(solver, plugins, module).inScope([], module.body)];
  return bindings.flatMap(
    ({ label, scopes, statement, flow, fn, variableKind, mustResolve = false }) => {
      const context = solver.candidates.contextOf(module, fn);
      const own =
        variableKind === "local"
          ? [...(fn?.parameters.values() ?? [])].flatMap(({ type }) => variablesIn(type))
          : [];
      const variables = [...(fn ? solver.gatherer.variablesInScope(fn) : []), ...own];
      const candidates = [
        ...shortlist(
          { symbols, context, module, scopes, variables },
          [...variableCandidates(context, flow)].map((result) => ({
            ...result,
            ...VARIABLE_GRADE,
          })),
        ),
      ];
      const slot = { kind: "variable", label, scopes, statement } as const;
      const basis = flow.seen.length ? "observed" : "source";
      return candidates.length ? [{ slot, candidates, basis, mustResolve, variableKind }] : [];
    },
  );
}

/** A field holds what its `default=` says, not the value of the call that declares it. */
function defaultOf({ value }: Assignment): Incoming[] {
  const given = value?.kind === "call" ? value.arguments : [];
  if (given.some(({ name }) => name === "converter")) return [];
  const found = given.find(({ name }, index) => name === "default" || (!name && index === 0));
  return [{ type: constantType(found?.value) }];
}

class Finder {
  readonly #solver: Solver;
  readonly #module: SourceModule;
  readonly #plugins: Plugins;

  constructor(solver: Solver, plugins: Plugins, module: SourceModule) {
    this.#solver = solver;
    this.#plugins = plugins;
    this.#module = module;
  }

  *inScope(scopes: Scopes, body: readonly Stmt[]): Generator<FirstBinding> {
    const scope = scopes.at(-1);
    // Run-time checkers such as typeguard read the annotations of local variables too.
    if (
      scope?.kind === "function" &&
      this.#plugins.treatment(this.#module, scopes.slice(0, -1), scope).skip
    )
      return;
    const statements = statementsIn(body);
    const taken = new Set(
      scope?.kind === "function" ? scope.parameters.map(({ name }) => name) : [],
    );
    for (const statement of statements) {
      if (statement.kind === "global" || statement.kind === "nonlocal")
        for (const name of statement.names) taken.add(name);
      if (statement.kind === "for" && statement.target.kind === "name")
        taken.add(statement.target.id);
      if (statement.kind === "function" || statement.kind === "class")
        yield* this.inScope([...scopes, statement], statement.body);
      if (statement.kind !== "assign" || statement.annotation || statement.targets.length > 1)
        continue;
      const [target] = statement.targets;
      const found =
        target?.kind === "name" && !taken.has(target.id)
          ? this.#named(scopes, target.id, statement)
          : target?.kind === "attribute" && scope?.kind === "function"
            ? this.#attribute(scopes, scope, target.name, statement)
            : undefined;
      if (found) yield found;
    }
  }

  #named(scopes: Scopes, name: string, statement: Assignment): FirstBinding | undefined {
    const { graph } = this.#solver;
    const definition = graph.symbols.names.inScope(this.#module, scopes, name);
    const binding = definition?.site?.binding;
    if (!definition || binding?.kind !== "variable" || binding.statements[0] !== statement)
      return undefined;
    if (binding.statements.some(({ annotation }) => annotation) || /^(__\w+__|_)$/.test(name))
      return undefined;
    const scope = scopes.at(-1);
    const label = `${scope?.qualname ?? "<module>"}:${name}`;
    if (scope?.kind === "function") {
      const fn = graph.function(this.#module, scopes.slice(0, -1), scope);
      const seen = own(fn.recordedLocals, name).map((value) => graph.values.termOf(value));
      const written = (fn.summary.read()?.assigned.get(name) ?? []).map((type) => ({ type }));
      return { label, scopes, statement, fn, flow: { seen, written }, variableKind: "local" };
    }
    // An annotation would turn an alias, a type variable or a method's second name into a variable.
    if (graph.symbols.types.ofDefinition(definition).kind !== "any") return undefined;
    const named =
      statement.value && graph.symbols.names.ofExpr(this.#module, scopes, statement.value);
    if (named && named.site?.binding.kind !== "variable") return undefined;
    const field = scope && this.#plugins.field(this.#module, scopes.slice(0, -1), scope, statement);
    // A checker takes a descriptor for the attribute's value, even where a base class owns the attribute.
    const isDescriptor =
      scope && makesDescriptor(graph.symbols, { module: this.#module, scopes }, statement.value);
    const flow =
      this.#flowOf(definition.name) ?? (isDescriptor ? { seen: [], written: [] } : undefined);
    if (!flow || field?.use === "never") return undefined;
    const found = { label, scopes, statement, mustResolve: field?.mustResolve };
    return field?.use === "wanted"
      ? {
          ...found,
          flow: { seen: flow.seen, written: defaultOf(statement) },
          variableKind: "field",
        }
      : { ...found, flow, variableKind: "shared" };
  }

  #attribute(
    scopes: Scopes,
    method: FunctionDef,
    name: string,
    statement: Assignment,
  ): FirstBinding | undefined {
    const { graph } = this.#solver;
    const { classes } = graph.symbols;
    const fn = graph.function(this.#module, scopes.slice(0, -1), method);
    const { owner } = fn;
    if (
      !owner ||
      classes.ownMember(owner, name) ||
      fn.decorators.includes("classmethod") ||
      /^__\w+__$/.test(name)
    )
      return undefined;
    if (classes.stores(owner).get(name)?.[0]?.statement !== statement) return undefined;
    const flow = this.#flowOf(`${owner.name}.${name}`);
    return (
      flow && {
        label: `${method.qualname}:${fn.receiver?.name}.${name}`,
        scopes,
        statement,
        fn,
        flow,
        variableKind: "shared",
      }
    );
  }

  /** Undefined where a base class owns or declares the variable. */
  #flowOf(name: string): Flow | undefined {
    const variable = this.#solver.graph.variableNamed(name);
    return variable && !variable.node.declared
      ? { seen: variable.seen, written: variable.node.incoming }
      : undefined;
  }
}
