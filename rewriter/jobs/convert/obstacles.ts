/** Why the syntax of a function or assignment keeps its types from moving to the other form. */

import type { Message } from "../../../messages/message.ts";
import { atLeast } from "../../../project/settings.ts";
import { headerOf, partsOf } from "../../emit/edit/header.ts";
import { type Form, formOf } from "../../emit/edit/signature.ts";
import type { TextBuffer } from "../../emit/edit/text-buffer.ts";
import { takesForm } from "../../emit/edit/variable.ts";
import type { ModuleFacts } from "../../emit/render/importer.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { parseExpression } from "../../python/source/parse.ts";
import type { Annotation, Assignment, FunctionDef, Span } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import { message } from "./messages.ts";

export function commentsIn({ text, comments }: SourceModule, { start, end }: Span): Span[] {
  if (!text.slice(start, end).includes("#")) return [];
  return comments.filter((comment) => start <= comment.start && comment.start < end);
}

export function annotationsOf({ parameters, returns }: FunctionDef): Annotation[] {
  return [...parameters.map(({ annotation }) => annotation), returns].filter((it) => !!it);
}

export function hasTypeComments({ typeComment, parameters }: FunctionDef): boolean {
  return typeComment !== undefined || parameters.some((it) => it.typeComment);
}

/** Not `*Ts`, nor prose or other data of the kind that annotations held before PEP 484. */
function isType({ expr }: Annotation): boolean {
  if (expr.kind !== "constant") return /^(name|attribute|subscript|binary)$/.test(expr.kind);
  return (
    expr.type === "None" ||
    (expr.type === "str" && parseExpression(expr.value.trim()) !== undefined)
  );
}

function notAType(buffer: TextBuffer, { expr, form }: Annotation): Message {
  const text = `\`${buffer.slice(expr).replace(/\s+/g, " ")}\``;
  if (form === "comment") {
    const next = "Write it as `Tuple[...]`, then run annotate convert again.";
    const details = expr.kind === "tuple" ? { next } : {};
    return message("type-comment-unreadable", `${text} is not a type.`, details);
  }
  const cause = expr.kind === "starred" ? "is unpacked" : "is not a type";
  return message("no-other-form", `${text} ${cause}, so a type comment cannot hold it.`);
}

const commentInside = () =>
  message("no-other-form", "A comment inside the annotation would be lost.", {
    next: "Move the comment, then run annotate convert again.",
  });

export function functionObstacle(
  buffer: TextBuffer,
  { module }: ModuleFacts,
  def: FunctionDef,
): Message | undefined {
  const annotations = annotationsOf(def);
  if (hasTypeComments(def) && formOf(def) === "inline") {
    const text = `${def.qualname} has both inline annotations and a type comment.`;
    const next = "Remove one of the two, then run annotate convert again.";
    return message("type-comment-unreadable", text, { next });
  }
  if (hasTypeComments(def) && annotations.some(({ expr }) => expr.kind === "other")) {
    const text = `The type comment of ${def.qualname} cannot be parsed, or does not fit its parameters.`;
    return message("type-comment-unreadable", text);
  }
  const other = annotations.find((it) => !isType(it));
  if (other) return notAType(buffer, other);
  const { items, returns } = headerOf(buffer, def);
  const spans = [returns, ...items.map((item) => partsOf(buffer.text, item).annotation)];
  return spans.some((span) => span && commentsIn(module, span).length)
    ? commentInside()
    : undefined;
}

/** Given that the statement does not take the form. What no version allows comes first. */
function refusal(facts: ModuleFacts, statement: Assignment, scopes: Scopes, to: Form): Message {
  const { module, version } = facts;
  const [target, ...others] = statement.targets;
  const always = (text: string) => message("no-other-form", text);
  if (to === "comment") {
    return statement.value
      ? always("The statement does not end its line, so no type comment can follow it.")
      : always("A name without a value takes only an inline annotation.");
  }
  if (others.length) return always("A chained assignment takes only a type comment.");
  if (!target || !/^(name|attribute|subscript)$/.test(target.kind))
    return always("An unpacking assignment takes only a type comment.");
  if (target.start !== statement.start)
    return always("A target in parentheses takes only a type comment.");
  if (target.kind === "name" && scopeOf(module, scopes.at(-1)).outerNames.has(target.id))
    return always(`\`${target.id}\` is global or nonlocal here, so it takes only a type comment.`);
  const [what, since] = atLeast(version, 3, 6)
    ? ["An annotated tuple or yield without parentheses", "3.8"]
    : ["An annotation on a variable", "3.6"];
  const text = `${what} needs Python ${since}, and the target version is ${version.join(".")}.`;
  const next = `Pass --target-version ${since} if no older Python must run this file.`;
  return message("no-other-form", text, { next });
}

export function variableObstacle(
  buffer: TextBuffer,
  facts: ModuleFacts,
  statement: Assignment & { readonly annotation: Annotation },
  scopes: Scopes,
): Message | undefined {
  const { annotation, start, end, value } = statement;
  const to = annotation.form === "inline" ? "comment" : "inline";
  if (to === "inline" && annotation.expr.kind === "other")
    return message("type-comment-unreadable", "The type comment cannot be parsed.");
  if (!takesForm(buffer, facts, statement, scopes, to))
    return refusal(facts, statement, scopes, to);
  if (!isType(annotation)) return notAType(buffer, annotation);
  return to === "comment" && commentsIn(facts.module, { start, end: value?.start ?? end }).length
    ? commentInside()
    : undefined;
}
