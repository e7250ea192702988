import type { Call, Observations, Variables } from "../../collector/observations.ts";
import { summarise } from "../infer/summarise.ts";
import { matchRecordings } from "../match/recordings.ts";
import { receiverOf } from "../plan/slots.ts";
import type { SourceModule } from "../source/module.ts";
import type { Annotation, ClassDef, FunctionDef, Parameter } from "../source/syntax.ts";
import type { ClassInfo } from "../symbols/classes.ts";
import { decoratorNames } from "../symbols/instance-attributes.ts";
import type { Scopes } from "../symbols/names.ts";
import type { Symbols } from "../symbols/symbols.ts";
import type { Term, TypeName } from "../types/term.ts";
import { Cell } from "./cell.ts";
import type { RecordedValues } from "./recorded-values.ts";
import { Signal } from "./signals.ts";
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

export interface FunctionNode {
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly def: FunctionDef;
  readonly decorators: readonly string[];
  readonly owner?: ClassInfo;
  readonly receiver?: Parameter;
  /** Without the receiver. */
  readonly parameters: ReadonlyMap<Parameter, Cell>;
  /** For a coroutine, what awaiting it gives. */
  readonly result: Cell;
  readonly calls: readonly Call[];
  readonly recordedLocals: Variables;
  readonly summary: Signal<BodySummary | undefined>;
  /** The variables around a nested function. */
  readonly closure: Signal<Locals | undefined>;
}

export interface VariableNode {
  readonly name: TypeName;
  readonly cell: Cell;
  readonly seen: readonly Term[];
}

export interface GraphSources {
  readonly symbols: Symbols;
  readonly observations: Observations;
  readonly values: RecordedValues;
  /** Whether the module's annotations are about to be replaced, and so are no evidence. */
  replacesAnnotations(module: SourceModule): boolean;
  onFunction(node: FunctionNode): void;
  onVariable(node: VariableNode): void;
}

type Recordings = ReturnType<typeof matchRecordings>;

/** The project's functions and variables, each made on first use. */
export class ProjectGraph {
  readonly symbols: Symbols;
  readonly values: RecordedValues;
  readonly #sources: GraphSources;
  readonly #functions = new Map<FunctionDef, FunctionNode>();
  readonly #variables = new Map<TypeName, VariableNode>();
  readonly #recordings = new Map<SourceModule, Recordings>();
  readonly #subclasses = new Map<TypeName, TypeName[]>();

  constructor(sources: GraphSources) {
    this.#sources = sources;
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

  addClass(name: TypeName): void {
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

  function(module: SourceModule, scopes: Scopes, def: FunctionDef): FunctionNode {
    let node = this.#functions.get(def);
    if (node) return node;
    const recordings = this.recordings(module);
    // Only what ran can overrule what a person wrote.
    const isReplaced =
      this.#sources.replacesAnnotations(module) && recordings.calls(def).length > 0;
    const declared = (annotation: Annotation | undefined) =>
      annotation && !isReplaced
        ? this.symbols.typeOf(module, annotation.expr, [...scopes, def])
        : undefined;
    const receiver = receiverOf(def, scopes);
    const parent = scopes.at(-1);
    node = {
      module,
      scopes,
      def,
      decorators: decoratorNames(def),
      owner: parent?.kind === "class" ? this.classAt(module, parent) : undefined,
      receiver,
      parameters: new Map(
        def.parameters
          .filter((p) => p !== receiver)
          .map((p) => [p, new Cell("parameter", declared(p.annotation))]),
      ),
      result: new Cell("result", declared(def.returns)),
      calls: recordings.calls(def),
      recordedLocals: recordings.locals(def),
      summary: new Signal<BodySummary | undefined>(undefined),
      closure: new Signal<Locals | undefined>(undefined),
    };
    this.#functions.set(def, node);
    this.#sources.onFunction(node);
    return node;
  }

  /** A module or class variable, or an instance attribute under the class that first binds it. */
  variable(module: SourceModule, qualname: string, declared: Term | undefined): Cell {
    const name = `${module.name}:${qualname}`;
    let node = this.#variables.get(name);
    if (!node) {
      node = { name, cell: new Cell("variable", declared), seen: this.#seenIn(module, qualname) };
      this.#variables.set(name, node);
      this.#sources.onVariable(node);
    }
    return node.cell;
  }

  variableNamed(name: TypeName): VariableNode | undefined {
    return this.#variables.get(name);
  }

  #seenIn(module: SourceModule, qualname: string): Term[] {
    const { observations } = this.#sources;
    const dot = qualname.lastIndexOf(".");
    const values = [...own(observations.variablesIn(module.path), qualname)];
    if (dot > 0) {
      const owner = `${module.name}:${qualname.slice(0, dot)}`;
      for (const id of [owner, ...this.subclassesOf(owner)]) {
        values.push(...own(observations.class(id)?.attributes ?? {}, qualname.slice(dot + 1)));
      }
    }
    return summarise(values.map((value) => this.values.termOf(value)));
  }
}

/** Python names such as `constructor` must not reach JavaScript's prototypes. */
export function own(variables: Variables, name: string): Variables[string] {
  return (Object.hasOwn(variables, name) && variables[name]) || [];
}
