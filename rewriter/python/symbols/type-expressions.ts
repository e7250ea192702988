import {
  ANY,
  BOOL,
  builtin,
  distinct,
  instance,
  NEVER,
  NONE,
  STR,
  type Term,
  type TypeName,
  type TypeVariable,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import { solutionFor, substitute, variablesIn } from "../../types/transform.ts";
import { cached } from "../memoize.ts";
import type { SourceModule } from "../source/module.ts";
import { parseExpression } from "../source/parse.ts";
import type { Expr, ExprOf, TypeParameter } from "../source/syntax.ts";
import { type Definition, isModule, type Names, type Scopes, type Site } from "./names.ts";

const OLD_SPELLINGS: Readonly<Record<string, TypeName>> = {
  List: "builtins:list",
  Dict: "builtins:dict",
  Set: "builtins:set",
  FrozenSet: "builtins:frozenset",
  Text: "builtins:str",
  DefaultDict: "collections:defaultdict",
  OrderedDict: "collections:OrderedDict",
  Counter: "collections:Counter",
  Deque: "collections:deque",
  ChainMap: "collections:ChainMap",
  ContextManager: "contextlib:AbstractContextManager",
  AsyncContextManager: "contextlib:AbstractAsyncContextManager",
};

const WRAPPERS = new Set([
  "Annotated",
  "ClassVar",
  "Final",
  "Required",
  "NotRequired",
  "ReadOnly",
  "InitVar",
]);

/** `Optional` for `typing:Optional`, wherever typing's names come from. */
export function typingName(name: TypeName | undefined): string | undefined {
  return name && /^(?:typing|typing_extensions|mypy_extensions):(\w+)$/.exec(name)?.[1];
}

export function indexItems(index: Expr): readonly Expr[] {
  return index.kind === "tuple" ? index.items : [index];
}

const isEllipsis = (expr: Expr | undefined) =>
  expr?.kind === "constant" && expr.type === "ellipsis";

/** Reads type expressions into terms. What is not a type comes back as unknown. */
export class TypeExpressions {
  readonly #names: Names;
  readonly #read = new WeakMap<Expr, Term>();
  readonly #defined = new Map<TypeName, Term>();

  constructor(names: Names) {
    this.#names = names;
  }

  read(module: SourceModule, scopes: Scopes, expr: Expr): Term {
    return cached(this.#read, expr, () => this.#readAnew(module, scopes, expr));
  }

  bracketVariable(module: SourceModule, scopes: Scopes, parameter: TypeParameter): TypeVariable {
    const { name, star, bound } = parameter;
    const read = (expr: Expr) => this.read(module, scopes.slice(0, -1), expr);
    return {
      kind: "variable",
      form: star === "**" ? "ParamSpec" : "TypeVar",
      name,
      inScope: true,
      ...(bound &&
        (bound.kind === "tuple" ? { constraints: bound.items.map(read) } : { bound: read(bound) })),
    };
  }

  /** What a class, alias or type variable stands for when it is named in a type. */
  ofDefinition(definition: Definition): Term {
    const { name, site } = definition;
    if (isModule(definition)) return UNKNOWN;
    if (!site || site.binding.kind === "class") return instance(name);
    return cached(this.#defined, name, () => {
      this.#defined.set(name, ANY); // a recursive alias is open at its second level
      return this.#ofAssignment(name, site);
    });
  }

  #readAnew(module: SourceModule, scopes: Scopes, expr: Expr): Term {
    switch (expr.kind) {
      case "constant": {
        if (expr.type === "None") return NONE;
        const quoted = expr.type === "str" && parseExpression(`(${expr.value})`);
        return quoted ? this.read(module, scopes, quoted) : UNKNOWN;
      }
      case "binary":
        return expr.operator === "|"
          ? this.#either(module, [
              this.read(module, scopes, expr.left),
              this.read(module, scopes, expr.right),
            ])
          : UNKNOWN;
      case "name":
      case "attribute":
        return (
          this.#variableIn(module, scopes, expr) ?? this.#apply(module, scopes, expr, undefined)
        );
      case "subscript":
        return this.#apply(module, scopes, expr.value, indexItems(expr.index));
      default:
        return UNKNOWN;
    }
  }

  /** typeshed writes `str | Any` for a `str` that is `None` too rarely to make everyone check. */
  #either(module: SourceModule, options: readonly Term[]): Term {
    const stated =
      module.origin === "stdlib" ? options.filter(({ kind }) => kind !== "any") : options;
    return union(stated.length ? stated : options);
  }

  #variableIn(module: SourceModule, scopes: Scopes, expr: Expr): Term | undefined {
    if (expr.kind === "attribute" && (expr.name === "args" || expr.name === "kwargs")) {
      const of = this.read(module, scopes, expr.value);
      return of.kind === "variable" ? { kind: "spec-part", of, part: expr.name } : undefined;
    }
    if (expr.kind !== "name") return undefined;
    for (let depth = scopes.length; depth > 0; depth--) {
      const parameter = scopes[depth - 1]?.typeParameters.find(({ name }) => name === expr.id);
      if (parameter) return this.bracketVariable(module, scopes.slice(0, depth), parameter);
    }
    return undefined;
  }

  #definitionOf(module: SourceModule, scopes: Scopes, head: Expr): Definition | undefined {
    // A signature is read in the scope around its function, and skips a method that hides a class.
    const outer = scopes.at(-2)?.kind === "class" ? scopes.slice(0, -1) : scopes;
    const found = this.#names.ofExpr(module, outer, head);
    if (found?.site?.scopes.length && found.site.binding.kind !== "class") {
      return this.#names.ofExpr(module, [], head) ?? found;
    }
    if (found || head.kind !== "name") return found;
    if (head.id === "unicode" || head.id === "basestring") return this.#names.builtin("str");
    return head.id === "long"
      ? this.#names.builtin("int")
      : this.#names.ofExpr(module, scopes, head);
  }

  #apply(
    module: SourceModule,
    scopes: Scopes,
    head: Expr,
    items: readonly Expr[] | undefined,
  ): Term {
    const definition = this.#definitionOf(module, scopes, head);
    if (!definition) return UNKNOWN;
    const read = (expr: Expr | undefined) => (expr ? this.read(module, scopes, expr) : ANY);
    const special = specialName(definition.name);
    const form = special && this.#specialForm(special, items, scopes, module, read);
    if (form) return form;
    const args = (items ?? []).map((item) =>
      item.kind === "list" || isEllipsis(item) ? ANY : read(item),
    );
    const isUnicode = special === "Text" && this.#names.builtin("unicode");
    const renamed = isUnicode ? "builtins:unicode" : special && OLD_SPELLINGS[special];
    const term = renamed ? instance(renamed) : this.ofDefinition(definition);
    if (term.kind === "instance") return args.length ? { ...term, args } : term;
    if (term.kind !== "alias") return term;
    const variables = distinct(variablesIn(term.target)) as TypeVariable[];
    if (!variables.length) return term;
    const given = variables.map((_, index) => args[index] ?? ANY);
    return { ...term, args, target: substitute(term.target, solutionFor(variables, given)) };
  }

  #specialForm(
    name: string,
    items: readonly Expr[] | undefined,
    scopes: Scopes,
    module: SourceModule,
    read: (expr: Expr | undefined) => Term,
  ): Term | undefined {
    const [first, second] = items ?? [];
    if (WRAPPERS.has(name)) return first ? read(first) : UNKNOWN;
    switch (name) {
      case "Any":
      case "Unpack":
        return ANY;
      case "NoReturn":
      case "Never":
        return NEVER;
      case "LiteralString":
        return STR;
      case "TypeGuard":
      case "TypeIs":
        return BOOL;
      case "Optional":
        return union([read(first), NONE]);
      case "Union":
        return union((items ?? []).map(read));
      case "Literal":
        return union(
          (items ?? []).map((item) => literalOf(item) ?? this.#literalMember(item, read)),
        );
      case "Type":
        return { kind: "class", of: read(first) };
      case "Tuple":
        if (!items || isEllipsis(second)) return builtin("tuple", read(first));
        return { kind: "tuple", items: items.map(read) };
      case "Callable":
        return { kind: "callable", ...callableParameters(first, read), result: read(second) };
      case "Self": {
        const owner = scopes.findLast((scope) => scope.kind === "class");
        return owner ? { kind: "self", owner: `${module.name}:${owner.qualname}` } : UNKNOWN;
      }
      default:
        return undefined;
    }
  }

  /** `None`, an enum member (read as its class) or another literal type. */
  #literalMember(item: Expr, read: (expr: Expr) => Term): Term {
    const owner = item.kind === "attribute" ? read(item.value) : undefined;
    return owner?.kind === "instance" ? owner : read(item);
  }

  #ofAssignment(name: TypeName, { module, scopes, binding }: Site): Term {
    if (binding.kind === "type-alias") {
      return {
        kind: "alias",
        name,
        args: [],
        target: this.read(module, scopes, binding.statement.value),
      };
    }
    const statement = binding.kind === "variable" ? binding.statements[0] : undefined;
    const value = statement?.value;
    if (!value) return UNKNOWN;
    if (value.kind === "call") return this.#ofFactory(name, module, scopes, value);
    const marker =
      statement.annotation && this.#markerName(module, scopes, statement.annotation.expr);
    if (statement.annotation ? marker !== "TypeAlias" : value.kind === "constant") return UNKNOWN;
    const target = this.read(module, scopes, value);
    const isPlainName = value.kind === "name" || value.kind === "attribute";
    if (target.kind === "any" || (isPlainName && (module.isStub || target.kind === "variable")))
      return target;
    return { kind: "alias", name, args: [], target };
  }

  #markerName(module: SourceModule, scopes: Scopes, expr: Expr): string | undefined {
    const marker = expr.kind === "constant" ? parseExpression(expr.value) : expr;
    return marker && typingName(this.#names.ofExpr(module, scopes, marker)?.name);
  }

  #ofFactory(name: TypeName, module: SourceModule, scopes: Scopes, call: ExprOf<"call">): Term {
    const factory = this.#names.ofExpr(module, scopes, call.callee)?.name;
    const form = typingName(factory);
    const read = (expr: Expr) => this.read(module, scopes, expr);
    if (form === "TypeVar" || form === "ParamSpec") {
      const bound = call.arguments.find((argument) => argument.name === "bound")?.value;
      const constraints = call.arguments.slice(1).filter((argument) => !argument.name);
      return {
        kind: "variable",
        form,
        name: name.slice(name.indexOf(":") + 1),
        definedAs: name,
        hasDefault: call.arguments.some((argument) => argument.name === "default"),
        ...(bound && { bound: read(bound) }),
        ...(constraints.length > 0 && { constraints: constraints.map(({ value }) => read(value)) }),
      };
    }
    const makesClass = ["NewType", "NamedTuple", "TypedDict"].includes(form ?? "");
    return makesClass || factory === "collections:namedtuple" ? instance(name) : UNKNOWN;
  }
}

function specialName(name: TypeName): string | undefined {
  if (name === "builtins:tuple") return "Tuple";
  if (name === "builtins:type") return "Type";
  return name === "dataclasses:InitVar" ? "InitVar" : typingName(name);
}

function literalOf(expr: Expr): Term | undefined {
  if (expr.kind === "unary" && expr.operand.kind === "constant") {
    return { kind: "literal", of: "int", value: expr.operator + expr.operand.value };
  }
  if (expr.kind !== "constant") return undefined;
  const { type: of, value } = expr;
  return of === "str" || of === "bytes" || of === "int" || of === "bool"
    ? { kind: "literal", of, value }
    : undefined;
}

function callableParameters(
  expr: Expr | undefined,
  read: (expr: Expr) => Term,
): { parameters?: Term[]; rest?: TypeVariable } {
  if (!expr || isEllipsis(expr)) return {};
  if (expr.kind === "list") return { parameters: expr.items.map(read) };
  const parts = (expr.kind === "subscript" ? indexItems(expr.index) : [expr]).map(read);
  const rest = parts.pop();
  return rest?.kind === "variable" ? { parameters: parts, rest } : {};
}
