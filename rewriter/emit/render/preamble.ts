/** The top of a module, where imports and type definitions go. */

import { absoluteModule } from "../../python/imports/module-names.ts";
import { memoize } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Stmt, StmtOf } from "../../python/source/syntax.ts";
import { blocksOf } from "../../python/source/walk.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { isCheckerBlock } from "../../python/symbols/scope.ts";

export type ImportStatement = StmtOf<"import"> | StmtOf<"import-from">;

export interface Preamble {
  readonly docstring?: Stmt;
  readonly futures: readonly StmtOf<"import-from">[];
  /** The first unbroken run of other imports, if it comes before any definition. */
  readonly imports: readonly ImportStatement[];
  /** The statement that new imports follow where there is no such run. */
  readonly opening?: Stmt;
  /** The first top-level `if TYPE_CHECKING:`. */
  readonly checkerBlock?: StmtOf<"if">;
  /** The last of the imports, plain or conditional, that follow on from the run. */
  readonly lastImport?: Stmt;
  /** By module, the first unconditional `from` import up to there, which could take more names. */
  readonly joinable: ReadonlyMap<string, StmtOf<"import-from">>;
  /** The statement that new type definitions follow. */
  readonly lastDefinition?: Stmt;
}

export function isImport(statement: Stmt): statement is ImportStatement {
  return statement.kind === "import" || statement.kind === "import-from";
}

function holds(statement: Stmt, test: (inner: Stmt) => boolean): boolean {
  return (
    test(statement) || blocksOf(statement).some((block) => block.some((it) => holds(it, test)))
  );
}

function calleeOf(statement: Stmt): string {
  const value =
    statement.kind === "assign" || statement.kind === "expression" ? statement.value : undefined;
  return (value?.kind === "call" && dottedName(value.callee)) || "";
}

export function definesTypeVariable(statement: Stmt): boolean {
  return /(^|[._])(TypeVar|ParamSpec|TypeVarTuple)$/.test(calleeOf(statement));
}

const isDefinition = ({ kind }: Stmt) => kind === "function" || kind === "class";

/** gevent and eventlet must patch the standard library before it is imported. */
const patchesLibrary = (statement: Stmt) => /(patch_all|monkey_patch)$/.test(calleeOf(statement));

function takeWhile(statements: readonly Stmt[], test: (statement: Stmt) => boolean): Stmt[] {
  const stop = statements.findIndex((statement) => !test(statement));
  return statements.slice(0, stop < 0 ? undefined : stop);
}

function readPreamble(module: SourceModule): Preamble {
  const { body, text } = module;
  const first = body[0];
  const isString =
    first?.kind === "expression" &&
    /^[\s(]*[a-z]*["']/i.test(text.slice(first.start, first.start + 8));
  const docstring = isString && first.value.kind === "constant" ? first : undefined;
  const futures = body.filter(
    (it): it is StmtOf<"import-from"> => it.kind === "import-from" && it.module === "__future__",
  );
  const top = takeWhile(body, (it) => isCheckerBlock(it) || !holds(it, isDefinition));
  const opening = top.findLast(patchesLibrary) ?? futures.at(-1) ?? docstring;
  const rest = top.filter(({ start }) => start >= (opening?.end ?? 0));
  const fromRun = rest.some(isImport) ? rest.slice(rest.findIndex(isImport)) : rest;
  const imports = takeWhile(fromRun, isImport).filter(isImport);
  const importing = (statement: Stmt) => holds(statement, isImport);
  const lastImport = takeWhile(fromRun, importing).at(-1) ?? opening;
  const lastDefinition = rest.findLast(definesTypeVariable);
  const joinable = new Map<string, StmtOf<"import-from">>();
  for (const statement of top.toReversed()) {
    if (statement.kind !== "import-from" || statement.end > (lastImport?.end ?? 0)) continue;
    if (statement.names[0]?.name !== "*")
      joinable.set(absoluteModule(module, statement.level, statement.module), statement);
  }
  return {
    joinable,
    docstring,
    futures,
    imports,
    opening,
    checkerBlock: body.filter(isCheckerBlock).find(
      ({ test, body: [inner] }) =>
        inner &&
        /[\r\n]/.test(text.slice(test.end, inner.start)) &&
        // `if False:` also shows modules to freezing tools, and pyright takes it at its word.
        (test.kind !== "constant" || (isImport(inner) && /#\s*type: *\(/.test(text))),
    ),
    lastImport,
    lastDefinition:
      lastDefinition && lastDefinition.end > (lastImport?.end ?? 0) ? lastDefinition : lastImport,
  };
}

export const preambleOf = memoize(readPreamble);
