/** Turns tree-sitter's statement nodes into ours. */
import { after, child, childOf, itemsOf, MAX_DEPTH, type Node } from "./concrete.ts";
import type { Dialect } from "./dialect.ts";
import { type Draft, ExpressionLowering } from "./lower-expressions.ts";
import { capturesOf, classesOf, matchesAll } from "./lower-patterns.ts";
import { TextFault } from "./messages.ts";
import { splitAlias } from "./regroup.ts";
import type {
  ClassDef,
  Expr,
  FunctionDef,
  Handler,
  ImportedName,
  MatchCase,
  Stmt,
  TypeParameter,
} from "./syntax.ts";

/** The class or function that statements stand in. */
export interface Enclosure {
  readonly qualname: string;
  readonly scope: ExpressionLowering["scope"];
}

type LowerBody = (enclosure: Enclosure) => {
  readonly body: readonly Stmt[];
  readonly yields: boolean;
};

interface Outlined {
  /** Bodies that the tree lacks, by the start of their `def` or `class`. */
  readonly deferred?: ReadonlyMap<number, LowerBody>;
  readonly enclosure?: Enclosure;
}

export class Lowering extends ExpressionLowering {
  /** Where each statement, clause and decorator starts. */
  readonly starts = new Set<number>();
  readonly #deferred: Outlined["deferred"];
  #prefix = "";

  constructor(text: string, dialect: Dialect, { deferred, enclosure }: Outlined = {}) {
    super(text, dialect);
    this.#deferred = deferred;
    this.#prefix = enclosure ? `${enclosure.qualname}.` : "";
    this.scope = enclosure?.scope ?? "module";
  }

  statements(node: Node): Stmt[] {
    return itemsOf(node).map((item) => this.#statement(item));
  }

  /** The block that ends a clause. */
  #suite(clause: Node | undefined): Stmt[] {
    if (!clause) return [];
    this.starts.add(clause.start);
    const block = childOf(clause, "block");
    if (!block?.children.length) throw new TextFault("expected an indented block", clause.start);
    return this.statements(block);
  }

  #statement(node: Node): Stmt {
    const { type, start, end, children } = node;
    this.starts.add(start);
    switch (type) {
      case "expression_statement":
        return this.#expressionStatement(node);
      case "return_statement":
        return { kind: "return", start, end, value: this.optional(children[1]) };
      case "if_statement":
        return this.#if(node);
      case "function_definition":
        return this.#function(node, start, []);
      case "class_definition":
        return this.#class(node, start, []);
      case "decorated_definition": {
        for (const line of children) this.starts.add(line.start);
        const decorators = this.all(children.slice(0, -1).map((line) => child(line, 1)));
        const definition = child(node, -1);
        return definition.type === "class_definition"
          ? this.#class(definition, start, decorators)
          : this.#function(definition, start, decorators);
      }
      case "while_statement": {
        const test = this.expr(child(node, 1));
        return {
          kind: "while",
          start,
          end,
          test,
          body: this.#suite(node),
          otherwise: this.#else(node),
        };
      }
      case "for_statement": {
        const isAsync = child(node, 0).type === "async";
        const target = this.expr(child(node, isAsync ? 2 : 1));
        const source = this.expr(child(node, isAsync ? 4 : 3));
        const body = this.#suite(node);
        return {
          kind: "for",
          start,
          end,
          isAsync,
          target,
          source,
          body,
          otherwise: this.#else(node),
        };
      }
      case "with_statement":
        return this.#with(node);
      case "try_statement":
        return {
          kind: "try",
          start,
          end,
          body: this.#suite(node),
          handlers: children.filter((c) => c.type === "except_clause").map((c) => this.#handler(c)),
          otherwise: this.#else(node),
          finally: this.#suite(childOf(node, "finally_clause")),
        };
      case "match_statement": {
        const subject = this.sequence(children.slice(1, -2));
        const cases = child(node, -1).children.map((clause) => this.#case(clause));
        return { kind: "match", start, end, subject, cases };
      }
      case "raise_statement": {
        let value = children[1];
        if (value?.type === "expression_list") {
          this.dialect.onlyPython2("a comma after raise", start);
          value = child(value, 0);
        }
        const cause = this.optional(after(node, "from"));
        return { kind: "raise", start, end, value: this.optional(value), cause };
      }
      case "assert_statement": {
        const test = this.expr(child(node, 1));
        return { kind: "assert", start, end, test, message: this.optional(children[3]) };
      }
      case "delete_statement": {
        const list = child(node, 1);
        const targets = this.all(list.type === "expression_list" ? itemsOf(list) : [list]);
        if (this.text.startsWith("exec", start))
          return { kind: "other", start, end, parts: targets };
        return { kind: "delete", start, end, targets };
      }
      case "import_statement":
        return { kind: "import", start, end, names: this.#imported(node, 1) };
      case "import_from_statement":
      case "future_import_statement": {
        const written = this.#dotted(child(node, 1));
        const module = written.replace(/^\.+/, "");
        const level = written.length - module.length;
        return { kind: "import-from", start, end, level, module, names: this.#imported(node, 3) };
      }
      case "global_statement":
      case "nonlocal_statement": {
        const names = itemsOf(node, 1).map((name) => this.source(name));
        return { kind: type === "global_statement" ? "global" : "nonlocal", start, end, names };
      }
      case "type_alias_statement": {
        const left = child(child(node, 1), 0);
        const name = this.source(left.children[0] ?? left);
        const typeParameters = this.#typeParameters(left);
        return {
          kind: "type-alias",
          start,
          end,
          name,
          typeParameters,
          value: this.expr(child(node, 3)),
        };
      }
      case "pass_statement":
        return { kind: "pass", start, end };
      case "break_statement":
        return { kind: "break", start, end };
      case "continue_statement":
        return { kind: "continue", start, end };
      case "print_statement": {
        const items = itemsOf(node, 1);
        // To Python 3, `print >>file, x` is a shift inside a tuple.
        if (/^print\s*(>>|\[)/.test(this.source(node))) this.dialect.likelyPython2();
        else this.dialect.onlyPython2("the print statement", start);
        const parts = this.all(
          items.map((item) => (item.type === "chevron" ? child(item, 1) : item)),
        );
        return { kind: "other", start, end, parts };
      }
      default:
        throw new TextFault("invalid syntax", start);
    }
  }

  #expressionStatement({ start, end, children }: Node): Stmt {
    let node = children[0];
    if (node?.type === "augmented_assignment") {
      const target = this.expr(child(node, 0));
      const operator = this.source(child(node, 1)).slice(0, -1);
      return { kind: "augmented", start, end, target, operator, value: this.expr(child(node, 2)) };
    }
    if (node?.type !== "assignment")
      return { kind: "expression", start, end, value: this.sequence(children) };
    const annotation = this.annotation(after(node, ":"));
    const targets: Expr[] = [];
    for (; node?.type === "assignment"; node = after(node, "="))
      targets.push(this.expr(child(node, 0)));
    return { kind: "assign", start, end, targets, annotation, value: this.optional(node) };
  }

  #else(node: Node): Stmt[] {
    return this.#suite(childOf(node, "else_clause"));
  }

  #if(node: Node): Stmt {
    const branch = (clause: Node) => ({
      kind: "if" as const,
      start: clause.start,
      end: node.end,
      test: this.expr(child(clause, 1)),
      body: this.#suite(clause),
      otherwise: [] as Stmt[],
    });
    const first = branch(node);
    let last = first;
    let branches = 1;
    for (const clause of node.children) {
      if (clause.type !== "elif_clause") continue;
      if (++branches > MAX_DEPTH)
        throw new TextFault(
          `an "if" has more than ${MAX_DEPTH} branches`,
          node.start,
          "file-too-deep",
        );
      const next = branch(clause);
      last.otherwise = [next];
      last = next;
    }
    last.otherwise = this.#else(node);
    return first;
  }

  #with(node: Node): Stmt {
    const isAsync = child(node, 0).type === "async";
    const items = itemsOf(child(node, isAsync ? 2 : 1)).map((item) => {
      const [context, target] = splitAlias(child(item, 0));
      return { context: this.expr(context), target: this.optional(target) };
    });
    return {
      kind: "with",
      start: node.start,
      end: node.end,
      isAsync,
      items,
      body: this.#suite(node),
    };
  }

  #handler(node: Node): Handler {
    const { start, end } = node;
    const parts = itemsOf(node, 1).filter(({ type }) => !["*", ":", "as", "block"].includes(type));
    const [first, second] = parts;
    if (!first) return { start, end, body: this.#suite(node) };
    if (/^\s*,\s*:/.test(this.text.slice(parts.at(-1)?.end, end))) {
      this.dialect.onlyPython3("a comma after the last exception class", start);
      const type: Expr = {
        kind: "tuple",
        start: first.start,
        end: parts.at(-1)?.end ?? end,
        items: this.all(parts),
      };
      return { start, end, type, body: this.#suite(node) };
    }
    if (second && childOf(node, ",")) {
      // `except A, b` binds a name in Python 2, and is a tuple of classes from 3.14 on.
      const isBinding =
        parts.length === 2 &&
        !childOf(node, "*") &&
        /^(self\.|[([]|[a-z_]\w*$|\w$)/.test(this.source(second)) &&
        !this.#namesException(second, end);
      if (!isBinding) return { start, end, type: this.sequence(parts), body: this.#suite(node) };
      this.dialect.likelyPython2();
    }
    const [type, alias = second] = splitAlias(first);
    const name = alias && this.source(alias);
    return { start, end, type: this.expr(type), name, body: this.#suite(node) };
  }

  /** Whether the file imports or defines this name, and the handler makes no use of it. */
  #namesException(node: Node, handlerEnd: number): boolean {
    const name = this.source(node);
    if (!/^\w+$/.test(name)) return false;
    if (new RegExp(`\\b${name}\\b`).test(this.text.slice(node.end, handlerEnd))) return false;
    const imported = String.raw`from\s+\S+\s+import\s*(?:\([^)]*|.*)\b${name}\b`;
    const defined = String.raw`^(?:[ \t]*(?:${imported}|class\s+${name}\b)|${name}\s*=\s*\()`;
    return new RegExp(defined, "m").test(this.text);
  }

  #case(node: Node): MatchCase {
    const patterns = node.children.filter(({ type }) => type === "case_pattern");
    const only = childOf(node, ",") ? undefined : patterns[0];
    const guard = this.optional(childOf(node, "if_clause")?.children[1]);
    return {
      start: node.start,
      end: node.end,
      captures: patterns.flatMap((pattern) => capturesOf(pattern, this)),
      classes: only ? classesOf(only, this) : [],
      irrefutable: !guard && only !== undefined && matchesAll(only, this),
      guard,
      body: this.#suite(node),
    };
  }

  #dotted(node: Node): string {
    return node.children.length
      ? node.children.map((part) => this.#dotted(part)).join("")
      : this.source(node);
  }

  #imported(node: Node, from: number): ImportedName[] {
    return itemsOf(node, from).map((item) => {
      const { start, end } = item;
      if (item.type !== "aliased_import") return { start, end, name: this.#dotted(item) };
      return { start, end, name: this.#dotted(child(item, 0)), alias: this.source(child(item, 2)) };
    });
  }

  #typeParameters(owner: Node): TypeParameter[] {
    const list = childOf(owner, "type_parameter");
    return (list ? itemsOf(list) : []).map((item) => {
      const { start, end } = item;
      const [, star, name = ""] = /^(\*\*|\*)?\s*([^\s:=]*)/.exec(this.source(item)) ?? [];
      const inner = child(item, 0);
      const bound = inner.type === "constrained_type" ? this.expr(child(inner, 2)) : undefined;
      return { start, end, name, star: star === "*" || star === "**" ? star : undefined, bound };
    });
  }

  /** Gives the definition its body, now or on first use. */
  #withBody(node: Node, def: Draft<ClassDef | FunctionDef>): Stmt {
    const scope = def.kind === "class" ? "class" : def.isAsync ? "coroutine" : "function";
    const lowerLater = this.#deferred?.get(node.start);
    if (lowerLater) {
      let lowered: ReturnType<LowerBody> | undefined;
      const lower = () => {
        lowered ??= lowerLater({ qualname: def.qualname, scope });
        return lowered;
      };
      if (def.kind === "function" && this.source(node).includes("yield"))
        Object.defineProperty(def, "isGenerator", { get: () => lower().yields });
      return Object.defineProperty(def, "body", { get: () => lower().body });
    }
    const outer = { prefix: this.#prefix, yields: this.yields, scope: this.scope };
    this.#prefix = `${def.qualname}.`;
    this.yields = false;
    this.scope = scope;
    def.body = this.#suite(node);
    if (def.kind === "function") def.isGenerator = this.yields;
    this.#prefix = outer.prefix;
    this.yields = outer.yields;
    this.scope = outer.scope;
    return def;
  }

  #function(node: Node, start: number, decorators: Expr[]): Stmt {
    const isAsync = child(node, 0).type === "async";
    const identifier = child(node, isAsync ? 2 : 1);
    const name = this.source(identifier);
    const qualname = this.#prefix + name;
    const list = childOf(node, "parameters") ?? node;
    if (isAsync) this.dialect.onlyPython3("async functions", node.start);
    return this.#withBody(node, {
      kind: "function",
      start,
      end: node.end,
      name,
      qualname,
      isAsync,
      isGenerator: false,
      decorators,
      typeParameters: this.#typeParameters(node),
      parameters: this.parameters(list),
      returns: this.annotation(after(node, "->")),
      body: [],
      header: {
        start: node.start,
        nameEnd: identifier.end,
        open: list.start,
        close: list.end - 1,
        colon: child(node, -2).start,
      },
    });
  }

  #class(node: Node, start: number, decorators: Expr[]): Stmt {
    const name = this.source(child(node, 1));
    const qualname = this.#prefix + name;
    const bases = childOf(node, "argument_list");
    return this.#withBody(node, {
      kind: "class",
      start,
      end: node.end,
      name,
      qualname,
      decorators,
      typeParameters: this.#typeParameters(node),
      arguments: bases ? this.arguments(bases) : [],
      body: [],
    });
  }
}
