/** Moves a module's types from comments to inline annotations, or back. */
import { Failure, type Message } from "../../../messages/message.ts";
import { atLeast, type ModuleSettings } from "../../../project/settings.ts";
import { type Edit, Edited, type Piece } from "../../emit/edit/edits.ts";
import { type Form, formOf, signatureEdits } from "../../emit/edit/signature.ts";
import { TextBuffer } from "../../emit/edit/text-buffer.ts";
import { additionEdits, FUTURE_ANNOTATIONS } from "../../emit/edit/top-of-module.ts";
import { typeLength } from "../../emit/edit/type-comments.ts";
import { variableEdits } from "../../emit/edit/variable.ts";
import type { Addition } from "../../emit/render/additions.ts";
import type { RenderContext } from "../../emit/render/context.ts";
import type { ModuleFacts } from "../../emit/render/importer.ts";
import { evaluatesAnnotations, type Place } from "../../emit/render/place.ts";
import { Renderer, readModule } from "../../emit/render/renderer.ts";
import { Evaluation, plainText } from "../../emit/render/spelling.ts";
import type { Plugins } from "../../plugins/index.ts";
import { receiverOf } from "../../python/slots.ts";
import { lineAt, type SourceModule } from "../../python/source/module.ts";
import type {
  Annotation,
  Assignment,
  FunctionDef,
  Parameter,
  Span,
  Stmt,
} from "../../python/source/syntax.ts";
import { blocksOf, functionsOf } from "../../python/source/walk.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { ANY } from "../../types/term.ts";
import { message } from "./messages.ts";
import {
  annotationsOf,
  commentsIn,
  functionObstacle,
  hasTypeComments,
  variableObstacle,
} from "./obstacles.ts";
import { readWrittenType } from "./written-type.ts";

export interface ConvertOptions {
  readonly to: Form;
  readonly context: RenderContext;
  readonly plugins: Pick<Plugins, "treatment" | "field">;
  readonly settings: ModuleSettings;
  readonly isSelected?: (span: Span) => boolean;
}

export interface Conversion {
  readonly text: string;
  readonly functions: number;
  readonly variables: number;
  /** Why each of the others stays as it is. */
  readonly left: readonly Message[];
}

/** Throws a `Failure` where the file cannot have inline annotations at all. */
export function convertModule(module: SourceModule, options: ConvertOptions): Conversion {
  if (options.to === "inline" && !/#\s*type:/.test(module.text))
    return { text: module.text, functions: 0, variables: 0, left: [] };
  if (
    options.to === "inline" &&
    (module.isPython2 || !atLeast(options.settings.targetVersion, 3, 0))
  ) {
    const cause = module.isPython2
      ? "The file has syntax that only Python 2 accepts."
      : "The target version is 2.7.";
    throw new Failure(message("inline-needs-python-3", cause, { path: module.path }));
  }
  return new Converter(module, options).convert();
}

class Converter {
  readonly #options: ConvertOptions;
  readonly #facts: ModuleFacts;
  readonly #page: TextBuffer;
  readonly #renderer: Renderer;
  readonly #evaluation: Evaluation;
  readonly #mayAddFuture: boolean;
  readonly #evaluates: boolean;
  readonly #edits: Edit[] = [];
  readonly #additions = new Set<Addition>();
  readonly #left: Message[] = [];
  readonly #counts = { functions: 0, variables: 0 };

  constructor(module: SourceModule, options: ConvertOptions) {
    const { targetVersion, lineLength, futureAnnotations } = options.settings;
    this.#options = options;
    this.#facts = readModule(options.context, module, targetVersion);
    this.#page = new TextBuffer(module, lineLength);
    this.#renderer = new Renderer(this.#facts);
    this.#evaluation = new Evaluation(atLeast(targetVersion, 3, 10), this.#facts.fileStyle.quote);
    const evaluates = options.to === "inline" && evaluatesAnnotations(module);
    this.#mayAddFuture = evaluates && futureAnnotations && atLeast(targetVersion, 3, 7);
    this.#evaluates = evaluates && !this.#mayAddFuture;
  }

  convert(): Conversion {
    const { module } = this.#facts;
    this.#block(module.body, []);
    const added = additionEdits(this.#page, this.#facts, this.#renderer, [...this.#additions]);
    return {
      text: new Edited(module.text, [...added, ...this.#edits]).text,
      ...this.#counts,
      left: this.#left,
    };
  }

  #block(block: readonly Stmt[], scopes: Scopes): void {
    for (const statement of block) {
      if (this.#options.isSelected?.(statement) ?? true) {
        if (statement.kind === "function") this.#function(statement, scopes);
        else if (statement.kind === "assign") this.#variable(statement, scopes);
        else if (statement.kind === "for" || statement.kind === "with") this.#compound(statement);
      }
      const inner =
        statement.kind === "function" || statement.kind === "class"
          ? [...scopes, statement]
          : scopes;
      for (const nested of blocksOf(statement)) this.#block(nested, inner);
    }
  }

  #compound(statement: Stmt): void {
    const end = blocksOf(statement)[0]?.[0]?.start ?? statement.end;
    const comments = commentsIn(this.#facts.module, { start: statement.start, end });
    if (this.#options.to === "inline" && comments.some((it) => typeLength(this.#page.slice(it)))) {
      const text = `A \`${statement.kind}\` statement takes only a type comment.`;
      this.#skip(message("no-other-form", text), statement);
    }
  }

  #function(def: FunctionDef, scopes: Scopes): void {
    const { to, plugins } = this.#options;
    const { module, version } = this.#facts;
    if (to === "inline" ? !hasTypeComments(def) : formOf(def) !== "inline") return;
    const { skip, mustResolve } = this.#isOverloaded(def)
      ? { skip: undefined, mustResolve: false }
      : plugins.treatment(module, scopes, def);
    const place = {
      scopes,
      function: def,
      offset: def.start,
      isEvaluated: this.#evaluates,
      mustResolve,
    };
    const obstacle =
      functionObstacle(this.#page, this.#facts, def) ??
      (skip && changesBehaviour(skip.text)) ??
      this.#runTimeObstacle(annotationsOf(def), place, def.qualname);
    if (obstacle) this.#skip(obstacle, { start: def.header.start, end: def.end });
    else {
      const parameters = new Map<Parameter, Piece>();
      for (const parameter of def.parameters)
        if (parameter.annotation)
          parameters.set(parameter, this.#piece(parameter.annotation, place));
      const returns = def.returns && this.#piece(def.returns, place);
      const any = () => this.#any(place);
      this.#edits.push(
        ...signatureEdits(
          this.#page,
          { def, form: to, parameters, returns, receiver: receiverOf(def, scopes), any },
          version,
        ),
      );
      this.#counts.functions++;
    }
  }

  /** Overloads get no inferred annotations, but those that they have are as free to move as any. */
  #isOverloaded({ qualname }: FunctionDef): boolean {
    const { module } = this.#facts;
    return (
      module.text.includes("overload") &&
      functionsOf(module).some(
        ({ def }) => def.qualname === qualname && decoratorNames(def).includes("overload"),
      )
    );
  }

  #variable(statement: Assignment, scopes: Scopes): void {
    const { to, plugins } = this.#options;
    const { module } = this.#facts;
    const { annotation } = statement;
    if (!annotation || annotation.form === to) return;
    const owner = scopes.at(-1);
    const isField = owner?.kind === "class" && statement.targets[0]?.kind === "name";
    const field = isField
      ? plugins.field(module, scopes.slice(0, -1), owner, statement)
      : undefined;
    const isEvaluated = this.#evaluates && owner?.kind !== "function";
    const place = { scopes, offset: this.#page.lineStart(statement.start), isEvaluated };
    const mayBeField = field && (field.use !== "free" || field.mustResolve);
    const obstacle =
      variableObstacle(this.#page, this.#facts, { ...statement, annotation }, scopes) ??
      (mayBeField
        ? changesBehaviour(`The class ${owner?.qualname} may read its own annotations.`)
        : this.#runTimeObstacle([annotation], place, "the variable"));
    if (obstacle) this.#skip(obstacle, statement);
    else {
      this.#edits.push(...variableEdits(this.#page, statement, to, this.#piece(annotation, place)));
      this.#counts.variables++;
    }
  }

  #runTimeObstacle(annotations: Annotation[], place: Place, owner: string): Message | undefined {
    const reads = `The program reads the annotations of ${owner}`;
    if (place.mustResolve && this.#options.to === "comment")
      return changesBehaviour(`${reads}, and would not see a type comment.`);
    for (const annotation of annotations) {
      const failing = `\`${this.#page.slice(annotation.expr)}\` may fail at run time`;
      if (place.mustResolve && this.#needsQuotes(annotation, place))
        return changesBehaviour(`${reads}, and ${failing}.`);
      if (this.#textOf(annotation, place) === undefined) {
        const text = `${failing}, and cannot be quoted for the quotes or escapes in it.`;
        return message("no-other-form", text, { next: "Pass --future-annotations." });
      }
    }
    return undefined;
  }

  #needsQuotes({ expr }: Annotation, place: Place): boolean {
    return (
      this.#evaluation.unevaluablePart(
        readWrittenType(this.#facts, place, expr, this.#page.text),
      ) !== undefined
    );
  }

  #textOf({ expr }: Annotation, place: Place): string | undefined {
    const spelling = readWrittenType(this.#facts, place, expr, this.#page.text);
    return place.isEvaluated
      ? this.#evaluation.text(spelling)
      : plainText(spelling, this.#facts.fileStyle.quote);
  }

  #piece(annotation: Annotation, place: Place): Piece {
    if (this.#mayAddFuture && this.#needsQuotes(annotation, place))
      this.#additions.add(FUTURE_ANNOTATIONS);
    return { text: this.#textOf(annotation, place) ?? "" };
  }

  #any(place: Place): Piece {
    const rendered = this.#renderer.render(ANY, place);
    if ("reason" in rendered) return { text: "object" };
    for (const addition of rendered.additions) this.#additions.add(addition);
    return { text: rendered.text };
  }

  #skip(reason: Message, { start }: Span): void {
    const { module } = this.#facts;
    this.#left.push({ ...reason, path: module.path, line: lineAt(module, start) });
  }
}

function changesBehaviour(text: string): Message {
  return message("conversion-changes-behaviour", text);
}
