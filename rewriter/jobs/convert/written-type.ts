/** Reads a type as its author spelled it, to learn which parts Python could evaluate in its place. */
import type { ModuleFacts } from "../../emit/render/importer.ts";
import { ownerOf, type Place } from "../../emit/render/place.ts";
import { headOf } from "../../emit/render/public-names.ts";
import { Capability, type Name, type Spelling, verbatim } from "../../emit/render/spelling.ts";
import {
  ABSTRACT_CLASSES,
  stdlibCapability,
  TYPING_ALIASES,
  typingHas,
} from "../../emit/render/stdlib.ts";
import { parseExpression } from "../../python/source/parse.ts";
import type { Expr, ExprOf } from "../../python/source/syntax.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import { shortName } from "../../types/term.ts";

const ONE_ARGUMENT =
  /^(Optional|Type|ClassVar|Final|Required|NotRequired|TypeGuard|TypeIs|Unpack|(Async)?ContextManager)$/;
const ALIASED = new Map([...TYPING_ALIASES].map(([name, alias]) => [alias, name]));

/** `text` is what the expression's offsets refer to. Quotes around any part are taken off. */
export function readWrittenType(
  facts: ModuleFacts,
  place: Place,
  expr: Expr,
  text: string,
): Spelling {
  const read = (part: Expr) => readWrittenType(facts, place, part, text);
  const dotted = dottedName(expr);
  if (dotted) return nameAt(facts, place, expr, dotted);
  if (expr.kind === "constant") {
    const inner = expr.type === "str" ? parseExpression(expr.value.trim()) : undefined;
    if (inner) return readWrittenType(facts, place, inner, expr.value.trim());
    if (expr.type === "None" || expr.type === "ellipsis") return verbatim(sourceOf(expr, text));
  }
  if (expr.kind === "list") return { kind: "list", items: expr.items.map(read) };
  if (expr.kind === "tuple" && !expr.items.length) return verbatim("()");
  if (expr.kind === "binary" && expr.operator === "|") {
    const sides = [read(expr.left), read(expr.right)];
    return {
      kind: "union",
      items: sides.flatMap((side) => (side.kind === "union" ? side.items : side)),
    };
  }
  if (expr.kind === "subscript" && dottedName(expr.value))
    return subscript(facts, place, expr, text);
  return { kind: "name", text: sourceOf(expr, text), capability: Capability.unbound };
}

function sourceOf({ start, end }: Expr, text: string): string {
  return text.slice(start, end).replace(/\s*\\?[\r\n]\s*/g, " ");
}

function subscript(
  facts: ModuleFacts,
  place: Place,
  expr: ExprOf<"subscript">,
  text: string,
): Spelling {
  const { value, index } = expr;
  const head = nameAt(facts, place, value, dottedName(value) ?? "");
  const definition = facts.context.symbols.names.ofExpr(facts.module, place.scopes, value)?.name;
  const form = shortName(definition ?? head.text);
  const items = index.kind === "tuple" && index.items.length ? index.items : [index];
  const isValue = (position: number) =>
    form === "Literal" || (form === "Annotated" && position > 0);
  const args = items.map((item, position) =>
    isValue(position) ? verbatim(sourceOf(item, text)) : readWrittenType(facts, place, item, text),
  );
  const isValid =
    items.every((item, position) => !isValue(position) || isSafeValue(facts, place, item)) &&
    acceptsArguments(facts, definition, args);
  return {
    kind: "subscript",
    head: isValid ? head : { ...head, capability: Capability.unbound },
    args,
  };
}

function isSafeValue(facts: ModuleFacts, place: Place, expr: Expr): boolean {
  const dotted = dottedName(expr);
  if (dotted) return facts.existing.isBound(place, dotted);
  return (expr.kind === "unary" ? expr.operand : expr).kind === "constant";
}

/** Nothing ever ran a comment, so it may have arguments that `typing` would refuse. */
function acceptsArguments(
  { context }: ModuleFacts,
  definition: string | undefined,
  args: readonly Spelling[],
): boolean {
  if (!definition) return false;
  const form = shortName(definition);
  const isTyping = /^typing(_extensions)?:/.test(definition);
  if (isTyping && form === "Callable") return args.length === 2 && args[0]?.kind !== "subscript";
  if (args.some(({ kind }) => kind === "list")) return false;
  if (isTyping && ONE_ARGUMENT.test(form)) return args.length === 1;
  if (/^[Tt]uple$/.test(form)) return true;
  if (definition === "builtins:type") return true;
  const info = context.symbols.classes.info((isTyping && ALIASED.get(form)) || definition);
  return !info?.typeParameters.length || info.typeParameters.length === args.length;
}

function nameAt(facts: ModuleFacts, place: Place, expr: Expr, text: string): Name {
  const exists = facts.existing.isBound(place, text) && hasAttributes(facts, place, expr);
  const capability = exists ? capabilityOf(facts, place, expr, text) : Capability.unbound;
  return { kind: "name", text, capability };
}

/** An import proves that its own name exists, but nothing has ever run the `.Self` of `typing.Self`. */
function hasAttributes(facts: ModuleFacts, place: Place, expr: Expr): boolean {
  if (expr.kind !== "attribute") return true;
  const { context, module, version } = facts;
  const owner = context.symbols.names.ofExpr(module, place.scopes, expr.value);
  const found = context.symbols.names.ofExpr(module, place.scopes, expr);
  if (!owner || !found || !hasAttributes(facts, place, expr.value)) return false;
  if (owner.name === "typing:") return typingHas(expr.name, version);
  // Which names it has depends on the installed version.
  if (owner.name === "typing_extensions:") return false;
  // `collections.Mapping` and its like are gone since 3.10.
  if (owner.name === "collections:" && ABSTRACT_CLASSES.has(expr.name)) return false;
  const binding = found.site?.binding;
  return binding?.kind !== "class" || !decoratorNames(binding.def).includes("type_check_only");
}

function capabilityOf(
  { context, module, version }: ModuleFacts,
  place: Place,
  expr: Expr,
  text: string,
): Capability {
  const head = headOf(text);
  const scope = scopeOf(module, ownerOf(module, place, head));
  const imports = (scope.binders.get(head) ?? scope.starImports).map(
    ({ imported }) => imported?.module,
  );
  const name = context.symbols.names.ofExpr(module, place.scopes, expr)?.name;
  const isFromTyping =
    imports.length > 0 && imports.every((source) => /^typing(_extensions)?$/.test(source ?? ""));
  if (isFromTyping && scope.binders.has(head)) return Capability.subscriptable;
  if (!name) return Capability.bound;
  // typeshed defines the classes of `collections.abc` in `typing`.
  if (name.startsWith("typing:") && ABSTRACT_CLASSES.has(shortName(name)) && !isFromTyping)
    return stdlibCapability(`collections.abc:${shortName(name)}`, version);
  return context.publicNames.capability(name, version);
}
