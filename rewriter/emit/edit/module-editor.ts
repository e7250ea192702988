/** One set of choices for one module: the form and text of each, and the edits that follow. */

import type { Message } from "../../../messages/message.ts";
import { atLeast, type ModuleSettings } from "../../../project/settings.ts";
import type { Choice } from "../../infer/plan.ts";
import { cached } from "../../python/memoize.ts";
import { annotationOf, receiverOf } from "../../python/slots.ts";
import { lineAt } from "../../python/source/module.ts";
import type { Assignment, FunctionDef } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { ANY, keyOf } from "../../types/term.ts";
import { variablesIn } from "../../types/transform.ts";
import type { Addition } from "../render/additions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import { evaluatesAnnotations, type Place } from "../render/place.ts";
import { type Rendered, Renderer } from "../render/renderer.ts";
import type { Edit, Piece } from "./edits.ts";
import { message } from "./messages.ts";
import { type Form, formOf, signatureEdits, writtenTypes } from "./signature.ts";
import type { TextBuffer } from "./text-buffer.ts";
import { additionEdits, FUTURE_ANNOTATIONS } from "./top-of-module.ts";
import { type Bracketed, TypeParameters } from "./type-parameters.ts";
import { takesForm, variableEdits } from "./variable.ts";

interface Written {
  readonly choice: Choice;
  readonly text: string;
  /** Of the annotation's own text, and then of what was added for it. */
  readonly owners: object[];
}

export class ModuleEditor {
  readonly written: Written[] = [];
  readonly refused: (Choice & { reason: Message })[] = [];
  readonly #buffer: TextBuffer;
  readonly #facts: ModuleFacts;
  readonly #settings: ModuleSettings;
  readonly #form: Form;
  readonly #mayAddFuture: boolean;
  readonly #evaluates: boolean;
  readonly #renderer: Renderer;
  readonly #typeParameters: TypeParameters;
  readonly #additions = new Set<Addition>();

  constructor(buffer: TextBuffer, facts: ModuleFacts, settings: ModuleSettings) {
    const { module, version, fileStyle } = facts;
    this.#buffer = buffer;
    this.#facts = facts;
    this.#settings = settings;
    const wantsComments = !atLeast(version, 3, 0) || fileStyle.usesOnlyComments;
    const wanted =
      settings.style === "auto" ? (wantsComments ? "comment" : "inline") : settings.style;
    // No Python runs a file that has both annotations and a `print` statement.
    this.#form = module.isPython2 ? "comment" : wanted;
    const evaluates = evaluatesAnnotations(module);
    this.#mayAddFuture =
      evaluates &&
      settings.futureAnnotations &&
      !facts.freeNames.isListed &&
      this.#form === "inline" &&
      atLeast(version, 3, 7);
    this.#evaluates = evaluates && !this.#mayAddFuture;
    this.#renderer = new Renderer(facts, this.#mayAddFuture);
    this.#typeParameters = new TypeParameters(facts);
  }

  write(choices: readonly Choice[]): Edit[] {
    const byStatement = new Map<FunctionDef | Assignment, Choice[]>();
    for (const choice of choices) {
      const { slot } = choice.proposal;
      const statement = slot.kind === "variable" ? slot.statement : slot.function;
      cached(byStatement, statement, () => []).push(choice);
    }
    const edits = [...byStatement]
      .sort(([a], [b]) => a.start - b.start)
      .flatMap(([statement, [first, ...others]]) => {
        if (!first) return [];
        if (statement.kind === "assign") return this.#variable(statement, first);
        return this.#function(statement, first.proposal.slot.scopes, [first, ...others]);
      });
    return [
      ...additionEdits(this.#buffer, this.#facts, this.#renderer, [...this.#additions]),
      ...edits,
    ];
  }

  #variable(statement: Assignment, choice: Choice): Edit[] {
    const buffer = this.#buffer;
    const { scopes } = choice.proposal.slot;
    const old = statement.annotation?.form;
    // An inline annotation in a class body may be what makes a field.
    const isFixed = old && (this.#settings.style === "auto" || scopes.at(-1)?.kind === "class");
    const { context, module, freeNames } = this.#facts;
    // At the top of a module it would make or change `__annotations__`.
    const isWatched = !scopes.length && (freeNames.isListed || context.readsVariables?.(module));
    const forms: Form[] = isFixed ? [old] : isWatched ? ["comment"] : [this.#form, "comment"];
    const form = forms.find((it) => takesForm(buffer, this.#facts, statement, scopes, it));
    if (!form) {
      this.#refuse(
        choice,
        message("no-room-for-annotation", "The statement cannot take an annotation."),
        statement.start,
      );
      return [];
    }
    const isEvaluated = this.#evaluates && form === "inline" && scopes.at(-1)?.kind !== "function";
    // After `import a; x = 1`, new imports come below the whole line.
    const place = { scopes, offset: buffer.lineStart(statement.start), isEvaluated };
    const type = this.#render(choice, place, this.#typeParameters.inScope(place));
    return type && !(type.origin !== undefined && form === old)
      ? variableEdits(buffer, statement, form, type)
      : [];
  }

  #function(def: FunctionDef, scopes: Scopes, choices: readonly Choice[]): Edit[] {
    const form = this.#formFor(def, choices);
    const place = {
      scopes,
      function: def,
      offset: def.start,
      isEvaluated: this.#evaluates && form === "inline",
    };
    const types = choices.map(({ candidate }) => candidate.type);
    const variables =
      form === "inline" ? this.#typeParameters.choose(def, place, types) : new Map<never, string>();
    const declarations = new Map<string, Rendered & { name: string }>();
    for (const [variable, name] of variables) {
      const declaration = this.#renderer.declaration(variable, name, place);
      if (!("reason" in declaration)) declarations.set(keyOf(variable), { ...declaration, name });
    }
    const names = new Map([
      ...this.#typeParameters.inScope(place),
      ...[...declarations].map(([key, { name }]) => [key, name] as const),
    ]);

    let { parameters, returns } = writtenTypes(this.#buffer, def);
    const used = new Map<string, string>();
    const typeParameters: Piece[] = [];
    const before = this.written.length;
    for (const choice of choices) {
      const { slot } = choice.proposal;
      const type = this.#render(choice, place, names);
      if (!type) continue;
      if (type.origin !== undefined && form === formOf(def)) continue;
      if (slot.kind === "parameter") parameters.set(slot.parameter, type);
      else returns = type;
      for (const key of variablesIn(choice.candidate.type).map(keyOf)) {
        const declaration = declarations.get(key);
        if (!declaration) continue;
        if (!used.has(key)) typeParameters.push({ text: declaration.text, owner: declaration });
        used.set(key, declaration.name);
        this.written.at(-1)?.owners.push(declaration, ...this.#need(declaration));
      }
    }
    this.#typeParameters.declare(def, used);
    if (this.written.length === before) return [];
    const any = (): Piece => {
      const rendered = this.#renderer.render(ANY, place);
      if ("reason" in rendered) return { text: "object" };
      this.#need(rendered);
      return { text: rendered.text };
    };
    const signature = {
      def,
      form,
      parameters,
      returns,
      typeParameters,
      receiver: receiverOf(def, scopes),
      any,
    };
    return signatureEdits(this.#buffer, signature, this.#facts.version);
  }

  /** A function cannot mix the forms, so it keeps its own unless all of it is written anew. */
  #formFor(def: FunctionDef, choices: readonly Choice[]): Form {
    const old = formOf(def);
    if (!old || old === this.#form) return this.#form;
    const replaced = new Set(choices.map(({ proposal }) => annotationOf(proposal.slot)));
    const annotations = [def.returns, ...def.parameters.map(({ annotation }) => annotation)];
    const isAllNew = annotations.every((annotation) => !annotation || replaced.has(annotation));
    const isRead = choices.some(({ proposal }) => proposal.mustResolve);
    return isAllNew && !isRead && this.#settings.style !== "auto" ? this.#form : old;
  }

  /** An annotation that means the same already comes back as it is, with its origin. */
  #render(choice: Choice, place: Place, names: Bracketed): Piece | undefined {
    const { context, module } = this.#facts;
    const { slot, mustResolve } = choice.proposal;
    const rendered = this.#renderer.render(choice.candidate.type, { ...place, mustResolve }, names);
    if ("reason" in rendered)
      return this.#refuse(choice, rendered.reason, place.function?.header.start ?? place.offset);
    const old = annotationOf(slot);
    const scopes = place.function ? [...place.scopes, place.function] : place.scopes;
    const isSame =
      old &&
      keyOf(context.symbols.typeOf(module, old.expr, scopes)) === keyOf(choice.candidate.type);
    const keepsForm = old && (old.form === this.#form || this.#settings.style === "auto");
    if (old && keepsForm && (isSame || this.#buffer.slice(old) === rendered.text))
      return { text: this.#buffer.slice(old), origin: old.start };
    this.written.push({ choice, text: rendered.text, owners: [choice, ...this.#need(rendered)] });
    return { text: rendered.text, owner: choice };
  }

  #need({ additions, isDeferred }: Rendered): readonly Addition[] {
    for (const addition of additions) this.#additions.add(addition);
    if (isDeferred && this.#mayAddFuture) this.#additions.add(FUTURE_ANNOTATIONS);
    return additions;
  }

  #refuse(choice: Choice, reason: Message, offset: number): undefined {
    const { module } = this.#facts;
    this.refused.push({
      ...choice,
      reason: { ...reason, path: module.path, line: lineAt(module, offset) },
    });
    return undefined;
  }
}
