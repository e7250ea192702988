/** Compares two syntax trees, apart from annotations and what may be added for them. */

import type { SourceModule } from "../../python/source/module.ts";
import type {
  Annotation,
  Expr,
  FunctionDef,
  ImportedName,
  Span,
  Stmt,
} from "../../python/source/syntax.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { isCheckerBlock, scopeOf } from "../../python/symbols/scope.ts";
import { definesTypeVariable, isImport, preambleOf } from "../render/preamble.ts";
import type { ElidedText } from "./elided-bodies.ts";

export interface Fault {
  readonly problem: string;
  /** In the new text. */
  readonly offset: number;
}

type Node = Span & Readonly<Record<string, unknown>>;

const POSITIONS = new Set(["start", "end", "nameEnd", "header", "typeComment"]);

export class TreeComparison {
  /** The inline annotations that are new or changed. */
  readonly annotations = new Set<Annotation>();
  readonly #before: SourceModule;
  readonly #after: SourceModule;
  readonly #stubs: ElidedText["stubs"];
  /** How far into the new text the two have agreed. */
  #reached = 0;

  constructor(before: SourceModule, after: SourceModule, stubs: ElidedText["stubs"]) {
    this.#stubs = stubs;
    this.#before = before;
    this.#after = after;
  }

  fault(): Fault | undefined {
    const { body } = this.#after;
    if (!this.#sameTop(this.#before.body, body))
      return { problem: "code other than annotations would change", offset: this.#reached };
    const { docstring, futures } = preambleOf(this.#after);
    if (preambleOf(this.#before).docstring && !docstring)
      return { problem: "the docstring would no longer come first", offset: 0 };
    const late = futures.find((future, index) => future !== body[index + (docstring ? 1 : 0)]);
    return late && { problem: "a `__future__` import would not come first", offset: late.start };
  }

  /** A block to which statements, and names in imports, may be added. */
  #sameTop(before: readonly Stmt[], after: readonly Stmt[]): boolean {
    let index = 0;
    for (const statement of after) {
      const old = before[index];
      this.#reached = statement.start;
      if (old && this.#sameAtTop(old, statement)) index++;
      else if (!this.#isAddition(statement)) return false;
    }
    return index === before.length;
  }

  #sameAtTop(old: Stmt, statement: Stmt): boolean {
    if (old.kind === "import-from" && statement.kind === "import-from") {
      const kept = statement.names.filter((name) => !this.#isNewName(name));
      return this.#same(old, { ...statement, names: kept });
    }
    if (!isCheckerBlock(old) || !isCheckerBlock(statement)) return this.#same(old, statement);
    return (
      this.#same(old.test, statement.test) &&
      this.#sameTop(old.body, statement.body) &&
      this.#same(old.otherwise, statement.otherwise)
    );
  }

  #isNewName({ name, alias }: Pick<ImportedName, "name" | "alias">): boolean {
    return (
      name !== "*" && !scopeOf(this.#before).binders.has(alias ?? name.split(".", 1)[0] ?? name)
    );
  }

  #isAddition(statement: Stmt): boolean {
    if (isImport(statement)) return statement.names.every((name) => this.#isNewName(name));
    if (isCheckerBlock(statement))
      return !statement.otherwise.length && statement.body.every((it) => this.#isAddition(it));
    const isNewTarget = (target: Expr) =>
      target.kind === "name" && this.#isNewName({ name: target.id });
    if (statement.kind === "delete") return statement.targets.every(isNewTarget);
    const isTypedDict = (name = "") => /(^|[._])TypedDict$/.test(name);
    if (statement.kind === "class")
      return (
        this.#isNewName(statement) &&
        statement.arguments.some(({ value }) => isTypedDict(dottedName(value)))
      );
    if (statement.kind !== "assign") return false;
    const { targets, value } = statement;
    if (!targets.every(isNewTarget)) return false;
    return (
      definesTypeVariable(statement) ||
      (value?.kind === "call" && isTypedDict(dottedName(value.callee))) ||
      /^(TYPE_CHECKING|MYPY) = False$/.test(this.#after.text.slice(statement.start, statement.end))
    );
  }

  #same(old: unknown, recent: unknown): boolean {
    if (typeof old !== "object" || typeof recent !== "object" || !old || !recent)
      return old === recent;
    if (Array.isArray(old) && Array.isArray(recent))
      return (
        old.every((item, index) => this.#same(item, recent[index])) && old.length === recent.length
      );
    const [a, b] = [old as Node, recent as Node];
    if (b.start > this.#reached) this.#reached = b.start;
    if (a.kind === "constant" || a.kind === "f-string")
      return a.kind === b.kind && this.#sameText(a, b);
    const stub = a.kind === "function" ? this.#stubs.get(old as FunctionDef) : undefined;
    if (stub !== undefined) {
      const { body = [] } = recent as Partial<FunctionDef>;
      if (body.length !== 1 || body[0]?.start !== stub) return false;
    }
    for (const key in { ...a, ...b }) {
      if (POSITIONS.has(key) || (stub !== undefined && (key === "body" || key === "isGenerator")))
        continue;
      if (key === "annotation" || key === "returns")
        this.#note(a[key] as Annotation | undefined, b[key] as Annotation | undefined);
      else if (key === "typeParameters" && a.kind === "function") {
        if (!(a[key] as Span[]).every((it, index) => this.#same(it, (b[key] as Span[])[index])))
          return false;
      } else if (!this.#same(a[key], b[key])) return false;
    }
    return true;
  }

  #sameText(old: Span, recent: Span): boolean {
    return (
      this.#before.text.slice(old.start, old.end) ===
      this.#after.text.slice(recent.start, recent.end)
    );
  }

  #note(old: Annotation | undefined, recent: Annotation | undefined): void {
    if (recent?.form === "inline" && !(old?.form === "inline" && this.#sameText(old, recent)))
      this.annotations.add(recent);
  }
}
