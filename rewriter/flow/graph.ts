/**
 * The flow graph. Its nodes are the project's parameters, results and variables. Reading a body adds
 * incoming edges (what is given to a node) and outgoing ones (what is done with its value). `trace/`
 * works out their spans on demand. The reader follows paths within one body, reads a loop once, and
 * does not tell one call from another. A value is lost where it goes through `getattr`, a library's
 * container or a decorator that is not understood.
 */

import type { Call, Observations, Variables } from "../../collector/observations.ts";
import { lazy } from "../python/memoize.ts";
import { receiverOf } from "../python/slots.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Annotation, ClassDef, FunctionDef, Parameter } from "../python/source/syntax.ts";
import { functionsOf } from "../python/source/walk.ts";
import type { ClassInfo } from "../python/symbols/classes.ts";
import { decoratorNames } from "../python/symbols/instance-attributes.ts";
import type { Scopes } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { summarise } from "../types/summarise.ts";
import type { Term, TypeName } from "../types/term.ts";
import { type Dependencies, Signal } from "./dependencies.ts";
import { isDescriptor } from "./descriptors.ts";
import { FlowNode } from "./node.ts";
import { matchRecordings, own } from "./recorded/recordings.ts";
import { StubbedCalls } from "./recorded/stubbed-calls.ts";
import type { RecordedValues } from "./recorded/values.ts";
import type { Locals, Typed } from "./typed.ts";

/** What reading a function's body showed. */
export interface BodySummary {
  readonly exits: readonly Typed[];
  readonly yields: readonly Typed[];
  readonly receives: boolean;
  readonly defaults: ReadonlyMap<Parameter, Term>;
  /** All that is ever put in each local variable. */
  readonly assigned: ReadonlyMap<string, readonly Term[]>;
}

export interface FunctionInfo {
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly def: FunctionDef;
  readonly decorators: readonly string[];
  readonly owner?: ClassInfo;
  readonly receiver?: Parameter;
  /** Without the receiver. */
  readonly parameters: ReadonlyMap<Parameter, FlowNode>;
  /** For a coroutine, what awaiting it gives. */
  readonly result: FlowNode;
  readonly calls: readonly Call[];
  readonly recordedLocals: Variables;
  readonly summary: Signal<BodySummary | undefined>;
  /** The variables around a nested function. */
  readonly closure: Signal<Locals | undefined>;
}

export interface VariableInfo {
  readonly name: TypeName;
  readonly node: FlowNode;
  readonly seen: readonly Term[];
}

export interface GraphSources {
  readonly dependencies: Dependencies;
  readonly symbols: Symbols;
  readonly observations: Observations;
  readonly values: RecordedValues;
  /** Whether the module's annotations are about to be replaced, and so are no evidence. */
  replacesAnnotations(module: SourceModule): boolean;
  onFunction(fn: FunctionInfo): void;
  onVariable(fn: VariableInfo): void;
}

type Recordings = ReturnType<typeof matchRecordings>;

/** The project's functions and variables, each made on first use. */
export class FlowGraph {
  readonly dependencies: Dependencies;
  readonly #nodes: FlowNode[] = [];
  readonly symbols: Symbols;
  readonly values: RecordedValues;
  /** Those of the modules that were read. */
  readonly classes: TypeName[] = [];
  readonly #sources: GraphSources;
  readonly #stubbedCalls: StubbedCalls;
  readonly #modules = new Map<string, SourceModule>();
  readonly #functions = new Map<FunctionDef, FunctionInfo>();
  readonly #variables = new Map<TypeName, VariableInfo>();
  readonly #recordings = new Map<SourceModule, Recordings>();
  readonly #owners = new Map<FlowNode, { fn: FunctionInfo; parameter?: Parameter }>();
  readonly #subclasses = new Map<TypeName, TypeName[]>();

  constructor(sources: GraphSources) {
    this.#sources = sources;
    this.#stubbedCalls = new StubbedCalls(sources.symbols, sources.observations, (module) =>
      this.recordings(module),
    );
    this.dependencies = sources.dependencies;
    this.symbols = sources.symbols;
    this.values = sources.values;
  }

  recordings(module: SourceModule): Recordings {
    let found = this.#recordings.get(module);
    if (!found) {
      found = matchRecordings(module, this.#sources.observations);
      this.#recordings.set(module, found);
    }
    return found;
  }

  addModule(module: SourceModule): void {
    this.#modules.set(module.path, module);
  }

  /** Only of the modules that were read. */
  moduleAt(path: string): SourceModule | undefined {
    return this.#modules.get(path);
  }

  addClass(name: TypeName): void {
    this.classes.push(name);
    for (const ancestor of this.symbols.classes.lineage(name).slice(1)) {
      const known = this.#subclasses.get(ancestor);
      if (known) known.push(name);
      else this.#subclasses.set(ancestor, [name]);
    }
  }

  /** Undefined where a checker knows the name as something else, as under `if TYPE_CHECKING: ... else:`. */
  classAt(module: SourceModule, def: ClassDef): ClassInfo | undefined {
    const info = this.symbols.classes.info(`${module.name}:${def.qualname}`);
    return info?.module === module ? info : undefined;
  }

  subclassesOf(name: TypeName): readonly TypeName[] {
    return this.#subclasses.get(name) ?? [];
  }

  function(module: SourceModule, scopes: Scopes, def: FunctionDef): FunctionInfo {
    let fn = this.#functions.get(def);
    if (fn) return fn;
    const recordings = this.recordings(module);
    // Only what ran can overrule what a person wrote.
    const isReplaced =
      this.#sources.replacesAnnotations(module) && recordings.calls(def).length > 0;
    const before = recordings.recordedAs(def);
    const slot = (
      kind: FlowNode["kind"],
      annotationIn: (def: FunctionDef) => Annotation | undefined,
    ) => {
      const annotation = isReplaced ? undefined : annotationIn(def);
      const type = annotation && this.symbols.typeOf(module, annotation.expr, [...scopes, def]);
      const isAdded =
        !!type && (before.length ? !before.some(annotationIn) : this.#isNewlyAnnotated());
      const node = this.node(kind, isAdded ? undefined : type);
      if (isAdded) node.added = type;
      return node;
    };
    const receiver = receiverOf(def, scopes);
    const parent = scopes.at(-1);
    fn = {
      module,
      scopes,
      def,
      decorators: decoratorNames(def),
      owner: parent?.kind === "class" ? this.classAt(module, parent) : undefined,
      receiver,
      parameters: new Map(
        def.parameters
          .filter((p) => p !== receiver)
          .map((p) => [
            p,
            slot(
              "parameter",
              (it) => it.parameters.find(({ name }) => name === p.name)?.annotation,
            ),
          ]),
      ),
      result: slot("result", (it) => it.returns),
      calls: this.#stubbedCalls.realCalls(module, { def, scopes }),
      recordedLocals: recordings.locals(def),
      summary: new Signal<BodySummary | undefined>(this.dependencies, undefined),
      closure: new Signal<Locals | undefined>(this.dependencies, undefined),
    };
    this.#functions.set(def, fn);
    this.#owners.set(fn.result, { fn });
    for (const [parameter, node] of fn.parameters) this.#owners.set(node, { fn, parameter });
    this.#sources.onFunction(fn);
    return fn;
  }

  /** A module or class variable, or an instance attribute under the class that first binds it. */
  variable(module: SourceModule, qualname: string, declared: Term | undefined): FlowNode {
    const name = `${module.name}:${qualname}`;
    let variable = this.#variables.get(name);
    if (!variable) {
      variable = {
        name,
        node: this.node("variable", declared),
        seen: this.#seenIn(module, qualname),
      };
      this.#variables.set(name, variable);
      this.#sources.onVariable(variable);
    }
    return variable.node;
  }

  variableNamed(name: TypeName): VariableInfo | undefined {
    return this.#variables.get(name);
  }

  functions(): Iterable<FunctionInfo> {
    return this.#functions.values();
  }

  variables(): Iterable<VariableInfo> {
    return this.#variables.values();
  }

  /** The function whose parameter or result this is. */
  ownerOf(node: FlowNode): { fn: FunctionInfo; parameter?: Parameter } | undefined {
    return this.#owners.get(node);
  }

  node(kind: FlowNode["kind"], declared?: Term): FlowNode {
    const node = new FlowNode(this.dependencies, this.#nodes.length, kind, declared);
    this.#nodes.push(node);
    return node;
  }

  nodeWithId(id: number): FlowNode | undefined {
    return this.#nodes[id];
  }

  /** Stands in for a file that never ran: none of the functions that did had an annotation then. */
  readonly #isNewlyAnnotated = lazy(() => {
    const isAnnotated = ({ returns, parameters }: FunctionDef) =>
      !!returns || parameters.some(({ annotation }) => annotation);
    const recorded = [...this.#modules.values()].flatMap((module) =>
      functionsOf(module).flatMap(({ def }) =>
        this.recordings(module)
          .recordedAs(def)
          .map((then) => ({ then, now: def })),
      ),
    );
    return (
      !recorded.some(({ then }) => isAnnotated(then)) &&
      recorded.some(({ now }) => isAnnotated(now))
    );
  });

  #seenIn(module: SourceModule, qualname: string): Term[] {
    const { observations } = this.#sources;
    const dot = qualname.lastIndexOf(".");
    const values = own(observations.variablesIn(module.path), qualname).filter(
      (value) => dot < 0 || !isDescriptor(this.symbols.classes, this.values.termOf(value)),
    );
    if (dot > 0) {
      const owner = `${module.name}:${qualname.slice(0, dot)}`;
      for (const id of [owner, ...this.subclassesOf(owner)]) {
        values.push(...own(observations.class(id)?.attributes ?? {}, qualname.slice(dot + 1)));
      }
    }
    return summarise(values.map((value) => this.values.termOf(value)));
  }
}
