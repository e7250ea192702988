/** Turns tree-sitter's expression nodes into ours. */

import { assertArgumentOrder, assertParameterOrder } from "./argument-order.ts";
import { after, child, childOf, itemsOf, type Node } from "./concrete.ts";
import type { Dialect } from "./dialect.ts";
import { TextFault } from "./messages.ts";
import { liftPower, liftWalrus, withoutStar } from "./regroup.ts";
import type {
  Annotation,
  Argument,
  ComprehensionClause,
  ConstantType,
  Expr,
  ExprOf,
  Parameter,
} from "./syntax.ts";

/** Plain text in a Python 2 `str`, and an error in Python 3. */
const BROKEN_ESCAPE = /(?<!\\)(?:\\\\)*\\(?:u(?![\da-fA-F]{4})|U(?![\da-fA-F]{8})|N(?!\{))/;

export type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

const COMPREHENSIONS: Readonly<Record<string, ExprOf<"comprehension">["form"]>> = {
  list_comprehension: "list",
  set_comprehension: "set",
  dictionary_comprehension: "dict",
  generator_expression: "generator",
};

export class ExpressionLowering {
  readonly text: string;
  readonly dialect: Dialect;
  /** Whether the function being lowered has a `yield` so far. */
  yields = false;
  scope: "module" | "class" | "function" | "coroutine" = "module";

  #generators = 0;

  constructor(text: string, dialect: Dialect) {
    this.dialect = dialect;
    this.text = text;
  }

  source({ start, end }: Node): string {
    return this.text.slice(start, end);
  }

  optional(node: Node | undefined): Expr | undefined {
    return node && this.expr(node);
  }

  all(nodes: readonly Node[]): Expr[] {
    return nodes.map((node) => this.expr(node));
  }

  /** Items with commas between them: one expression, or else a tuple. */
  sequence(nodes: readonly Node[]): Expr {
    const [first] = nodes;
    if (first && nodes.length === 1) return this.expr(first);
    const items = this.all(nodes.filter(({ type }) => type !== ","));
    return { kind: "tuple", start: first?.start ?? 0, end: nodes.at(-1)?.end ?? 0, items };
  }

  annotation(node: Node | undefined): Annotation | undefined {
    if (!node) return undefined;
    this.dialect.onlyPython3("annotations", node.start);
    return { start: node.start, end: node.end, expr: this.expr(node), form: "inline" };
  }

  expr(node: Node): Expr {
    const { type, start, end, children } = node;
    if (this.text[start] === "*" && type !== "expression_list" && type !== "pattern_list")
      return { kind: "starred", start, end, value: this.expr(withoutStar(node, this.text)) };
    switch (type) {
      case "identifier":
        return this.#identifier(node);
      case "attribute":
      case "member_type": {
        const name = this.source(child(node, 2));
        return { kind: "attribute", start, end, value: this.#at(node, 0), name };
      }
      case "call": {
        const callee = this.#at(node, 0);
        return { kind: "call", start, end, callee, arguments: this.arguments(child(node, 1)) };
      }
      case "string":
        return this.#string(node, [node]);
      case "concatenated_string":
        return this.#string(node, children);
      case "integer":
      case "float":
        return this.#number(node);

      case "ellipsis":
        return this.#constant(node, "ellipsis");
      case "type":
      case "as_pattern_target":
        return children.length ? this.#at(node, 0) : this.expr({ ...node, type: "identifier" });
      case "parenthesized_expression":
      case "parenthesized_list_splat":
        return this.#at(node, 1);
      case "subscript": {
        const value = this.#at(node, 0);
        return { kind: "subscript", start, end, value, index: this.#index(children.slice(2, -1)) };
      }
      case "generic_type": {
        const index = this.#index(child(node, 1).children.slice(1, -1));
        return { kind: "subscript", start, end, value: this.#at(node, 0), index };
      }
      case "slice":
      case "constrained_type":
        return {
          kind: "slice",
          start,
          end,
          parts: this.all(children.filter((c) => c.type !== ":")),
        };
      case "tuple_pattern":
        if (children.length === 3) return this.#at(node, 1);
        return { kind: "tuple", start, end, items: this.all(itemsOf(node)) };
      case "tuple":
      case "expression_list":
      case "pattern_list":
        return { kind: "tuple", start, end, items: this.all(itemsOf(node)) };
      case "list":
      case "list_pattern":
        if (this.text[start] === "`")
          return { kind: "other", start, end, parts: this.all(itemsOf(node)) };
        return { kind: "list", start, end, items: this.all(itemsOf(node)) };
      case "set":
        return { kind: "set", start, end, items: this.all(itemsOf(node)) };
      case "dictionary": {
        const entries = itemsOf(node).map((item) =>
          item.type === "pair"
            ? { key: this.#at(item, 0), value: this.#at(item, 2) }
            : { value: this.#at(item, 1) },
        );
        return { kind: "dict", start, end, entries };
      }
      case "binary_operator":
      case "union_type": {
        const operator = this.source(child(node, 1));
        const left = this.#at(node, 0);
        return { kind: "binary", start, end, operator, left, right: this.#at(node, 2) };
      }
      case "boolean_operator": {
        const operator = child(node, 1).type === "and" ? "and" : "or";
        const left = this.#at(node, 0);
        return { kind: "boolean", start, end, operator, left, right: this.#at(node, 2) };
      }
      case "unary_operator":
      case "not_operator":
        return {
          kind: "unary",
          start,
          end,
          operator: this.source(child(node, 0)),
          operand: this.#at(node, 1),
        };
      case "comparison_operator": {
        const operators = children.filter((_, index) => index % 2).map((token) => token.type);
        const operands = this.all(children.filter((_, index) => index % 2 === 0));
        if (operators.includes("<>")) this.dialect.onlyPython2("the <> operator", start);
        return { kind: "compare", start, end, operators, operands };
      }
      case "conditional_expression": {
        if (child(node, 0).type === "named_expression") return this.expr(liftWalrus(node));
        const body = this.#at(node, 0);
        const test = this.#at(node, 2);
        return { kind: "conditional", start, end, test, body, otherwise: this.#at(node, 4) };
      }
      case "lambda": {
        const parameters = this.parameters(childOf(node, "lambda_parameters"));
        const { yields, scope } = this;
        this.scope = "function";
        const body = this.#at(node, -1);
        this.yields = yields;
        this.scope = scope;
        return { kind: "lambda", start, end, parameters, body };
      }
      case "await":
        // A generator expression may await anywhere, and Python 2 may call a function of that name.
        if (
          this.scope !== "coroutine" &&
          !this.#generators &&
          !/^await\s*[([]/.test(this.source(node))
        )
          throw new TextFault('"await" outside an async function', start);
        if (child(node, 1).type === "binary_operator") return this.expr(liftPower(node));
        return { kind: "await", start, end, value: this.#at(node, 1) };
      case "yield":
        if (this.scope === "module" || this.scope === "class")
          throw new TextFault('"yield" outside a function', start);
        this.yields = true;
        if (children.length === 3)
          return { kind: "yield-from", start, end, value: this.#at(node, 2) };
        return { kind: "yield", start, end, value: this.optional(children[1]) };
      case "named_expression":
        this.dialect.onlyPython3("the := operator", start);
        return {
          kind: "walrus",
          start,
          end,
          id: this.source(child(node, 0)),
          value: this.#at(node, 2),
        };
      case "generator_expression": {
        this.#generators++;
        const generator = this.#comprehension(node);
        this.#generators--;
        return generator;
      }
      default:
        return this.#comprehension(node);
    }
  }

  arguments(node: Node): Argument[] {
    if (node.type === "generator_expression") return [{ value: this.expr(node) }];
    const lowered = itemsOf(node).map((item): Argument => {
      if (item.type === "keyword_argument")
        return { name: this.source(child(item, 0)), value: this.#at(item, 2) };
      if (item.type === "dictionary_splat") return { star: "**", value: this.#at(item, 1) };
      const value = this.expr(item);
      return value.kind === "starred" ? { star: "*", value: value.value } : { value };
    });
    assertArgumentOrder(lowered);
    return lowered;
  }

  parameters(node: Node | undefined): Draft<Parameter>[] {
    const parameters: Draft<Parameter>[] = [];
    let usual: Parameter["kind"] = "plain";
    const items = node ? itemsOf(node) : [];
    for (const [index, item] of items.entries()) {
      if (item.type === "positional_separator") {
        for (const earlier of parameters) earlier.kind = "positional-only";
      } else if (item.type === "keyword_separator") {
        const next = items[index + 1];
        if (usual === "keyword-only" || !next || this.text[next.start] === "*")
          throw new TextFault(
            'a bare "*" must be the only one, and have named parameters after it',
            item.start,
          );
        usual = "keyword-only";
      } else {
        let name = item.type.endsWith("parameter") ? child(item, 0) : item;
        let kind: Parameter["kind"] = usual;
        if (name.type.endsWith("splat_pattern")) {
          kind = name.type === "list_splat_pattern" ? "star" : "double-star";
          usual = "keyword-only";
          name = child(name, 1);
        }
        // Python 2 unpacks `def f((a, b))`. Such a parameter is named by its text.
        if (name.type === "tuple_pattern")
          this.dialect.onlyPython2("a tuple as a parameter", name.start);
        else if (name.type !== "identifier")
          throw new TextFault("a parameter must be a name", name.start);
        if (kind === "keyword-only")
          this.dialect.onlyPython3("keyword-only parameters", name.start);
        parameters.push({
          start: item.start,
          end: item.end,
          name: this.source(name),
          nameEnd: name.end,
          kind,
          annotation: this.annotation(after(item, ":")),
          default: this.optional(after(item, "=")),
        });
      }
    }
    assertParameterOrder(parameters);
    return parameters;
  }

  #at(node: Node, index: number): Expr {
    return this.expr(child(node, index));
  }

  #index(nodes: readonly Node[]): Expr {
    const index = this.sequence(nodes);
    if (index.kind !== "starred") return index;
    return { kind: "tuple", start: index.start, end: index.end, items: [index] };
  }

  #constant(node: Node, type: ConstantType): Expr {
    return { kind: "constant", start: node.start, end: node.end, type, value: this.source(node) };
  }

  #identifier(node: Node): Expr {
    const id = this.source(node);
    if (id === "async" || id === "await") this.dialect.likelyPython2();
    if (id === "True" || id === "False") return this.#constant(node, "bool");
    return id === "None"
      ? this.#constant(node, "None")
      : { kind: "name", start: node.start, end: node.end, id };
  }

  #number(node: Node): Expr {
    const token = this.source(node);
    if (!/^[\d.]/.test(token)) return this.#identifier(node);
    if (/j$/i.test(token)) return this.#constant(node, "complex");
    if (node.type === "float") return this.#constant(node, "float");
    if (/l$|^0+[1-9]/i.test(token)) this.dialect.onlyPython2(`the number ${token}`, node.start);
    return this.#constant(node, "int");
  }

  #string({ start, end }: Node, pieces: readonly Node[]): Expr {
    let prefixes = "";
    let value = "";
    for (const piece of pieces) {
      const opening = child(piece, 0);
      const prefix = this.source(opening).toLowerCase();
      const quotes = prefix.length - prefix.search(/['"]/);
      if (!/^([rubft]|r[bft]|[ubft]r)?['"]/.test(prefix))
        throw new TextFault("unknown string prefix", piece.start);
      if (prefix.startsWith("ur")) this.dialect.onlyPython2('ur"" strings', piece.start);
      prefixes += prefix;
      const content = this.text.slice(opening.end, piece.end - quotes);
      if (prefix.length === quotes && BROKEN_ESCAPE.test(content)) this.dialect.likelyPython2();
      value += content;
    }
    if (/[ft]/.test(prefixes)) {
      this.dialect.onlyPython3("f-strings", start);
      const parts = pieces.flatMap((piece) => this.#interpolated(piece));
      return { kind: prefixes.includes("f") ? "f-string" : "other", start, end, parts };
    }
    const type = prefixes.includes("u") ? "unicode" : prefixes.includes("b") ? "bytes" : "str";
    return { kind: "constant", start, end, type, value };
  }

  #interpolated(node: Node): Expr[] {
    return node.children.flatMap((part) => {
      if (part.type !== "interpolation" && part.type !== "format_expression") return [];
      const format = childOf(part, "format_specifier");
      return [this.#at(part, 1), ...(format ? this.#interpolated(format) : [])];
    });
  }

  /** Of `**mapping`, neither the key nor the value is an expression of its own. */
  #entry(pair: Node): [key: Expr, value: Expr] {
    const { start, end } = pair;
    if (!this.text.startsWith("**", start)) return [this.#at(pair, 0), this.#at(pair, 2)];
    this.dialect.onlyPython3("unpacking in a comprehension", start);
    const stars: Expr = { kind: "other", start, end: start + 2, parts: [] };
    return [stars, { kind: "other", start: start + 2, end, parts: [this.#at(pair, 2)] }];
  }

  #comprehension(node: Node): Expr {
    const { start, end } = node;
    const form = COMPREHENSIONS[node.type];
    if (!form) throw new TextFault("invalid syntax", start);
    const body = child(node, 1);
    const [key, element] = form === "dict" ? this.#entry(body) : [undefined, this.expr(body)];
    const clauses: ComprehensionClause[] = [];
    let conditions: Expr[] = [];
    for (const clause of node.children.slice(2, -1)) {
      if (clause.type === "if_clause") conditions.push(this.#at(clause, 1));
      else {
        const isAsync = child(clause, 0).type === "async";
        const target = this.#at(clause, isAsync ? 2 : 1);
        conditions = [];
        const source = this.sequence(clause.children.slice(isAsync ? 4 : 3));
        clauses.push({ target, source, conditions, isAsync });
      }
    }
    return { kind: "comprehension", start, end, form, key, element, clauses };
  }
}
