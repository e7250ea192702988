/** What a checker takes each name of a scope to be. */

import type { PythonVersion } from "../../../project/settings.ts";
import type { Assignment, ClassDef, FunctionDef, StmtOf } from "../source/syntax.ts";
import { staticTruth } from "./conditions.ts";
import type { Binder, Scope } from "./scope.ts";

export type Binding =
  | { readonly kind: "class"; readonly def: ClassDef }
  /** Overloads, a property's accessors, or conditional definitions. */
  | { readonly kind: "function"; readonly defs: FunctionDef[] }
  | { readonly kind: "variable"; readonly statements: Assignment[] }
  | { readonly kind: "type-alias"; readonly statement: StmtOf<"type-alias"> }
  /** Without `name`, the module itself. */
  | { readonly kind: "import"; readonly module: string; readonly name?: string };

export interface Bindings {
  readonly names: ReadonlyMap<string, Binding>;
  readonly starImports: readonly string[];
}

/** The first binding counts, among those in branches that the target version can reach. */
export function bindingsOf(scope: Scope, version: PythonVersion): Bindings {
  const isReachable = ({ branches }: Binder) =>
    branches.every(({ test, isTaken }) => staticTruth(test, version) !== !isTaken);
  const inOrder = [...scope.binders]
    .flatMap(([name, binders]) => binders.filter(isReachable).map((binder) => ({ name, binder })))
    .sort((a, b) => a.binder.statement.start - b.binder.statement.start);
  const names = new Map<string, Binding>();
  for (const { name, binder } of inOrder) {
    const binding = binder.statement === scope.owner ? undefined : bindingOf(name, binder);
    if (!binding) continue;
    const earlier = names.get(name);
    if (!earlier) names.set(name, binding);
    else if (earlier.kind === "function" && binding.kind === "function")
      earlier.defs.push(...binding.defs);
    else if (earlier.kind === "variable" && binding.kind === "variable") {
      earlier.statements.push(...binding.statements);
    } else if (earlier.kind === "variable" && binding.kind === "class") names.set(name, binding);
  }
  const starImports = scope.starImports.filter(isReachable).map(({ imported }) => imported.module);
  return { names, starImports };
}

/** Nothing for loop variables and the like, which declare no type. */
function bindingOf(name: string, { statement, imported, target }: Binder): Binding | undefined {
  if (imported?.name) return { kind: "import", module: imported.module, name: imported.name };
  if (imported) return { kind: "import", module: imported.path === name ? imported.module : name };
  if (target && statement.kind === "assign") {
    const unpacked: Assignment = {
      kind: "assign",
      start: target.start,
      end: target.end,
      targets: [target],
    };
    return {
      kind: "variable",
      statements: [statement.targets.includes(target) ? statement : unpacked],
    };
  }
  if (!("name" in statement) || statement.name !== name) return undefined;
  if (statement.kind === "class") return { kind: "class", def: statement };
  return statement.kind === "function"
    ? { kind: "function", defs: [statement] }
    : { kind: "type-alias", statement };
}
