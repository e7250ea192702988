import type { PythonVersion } from "../../../project/settings.ts";
import type { SourceModule } from "../source/module.ts";
import type { Assignment, ClassDef, Expr, FunctionDef, Stmt, StmtOf } from "../source/syntax.ts";
import { blocksOf } from "../source/walk.ts";
import { staticTruth } from "./conditions.ts";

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

/** The names that a module, class or function body binds. As for a checker, the first one counts. */
export function collectBindings(
  module: SourceModule,
  body: readonly Stmt[],
  version: PythonVersion,
): Bindings {
  const names = new Map<string, Binding>();
  const starImports: string[] = [];

  const bind = (name: string, binding: Binding): void => {
    const earlier = names.get(name);
    if (!earlier) names.set(name, binding);
    else if (earlier.kind === "function" && binding.kind === "function")
      earlier.defs.push(...binding.defs);
    else if (earlier.kind === "variable" && binding.kind === "variable") {
      earlier.statements.push(...binding.statements);
    } else if (earlier.kind === "variable" && binding.kind === "class") names.set(name, binding);
  };

  const bindTarget = (target: Expr, statement: Assignment): void => {
    if (target.kind === "name") bind(target.id, { kind: "variable", statements: [statement] });
    else if (target.kind === "tuple" || target.kind === "list") {
      for (const item of target.items) {
        bindTarget(item, { kind: "assign", start: item.start, end: item.end, targets: [item] });
      }
    }
  };

  const visit = (statement: Stmt): void => {
    switch (statement.kind) {
      case "class":
        bind(statement.name, { kind: "class", def: statement });
        break;
      case "function":
        bind(statement.name, { kind: "function", defs: [statement] });
        break;
      case "assign":
        for (const target of statement.targets) bindTarget(target, statement);
        break;
      case "type-alias":
        bind(statement.name, { kind: "type-alias", statement });
        break;
      case "import":
        for (const { name, alias } of statement.names) {
          const top = name.split(".")[0] ?? name;
          bind(alias ?? top, { kind: "import", module: alias ? name : top });
        }
        break;
      case "import-from": {
        const source = absoluteModule(module, statement.level, statement.module);
        for (const { name, alias } of statement.names) {
          if (name === "*") starImports.push(source);
          else bind(alias ?? name, { kind: "import", module: source, name });
        }
        break;
      }
      case "if": {
        const truth = staticTruth(statement.test, version);
        if (truth !== false) statement.body.forEach(visit);
        if (truth !== true) statement.otherwise.forEach(visit);
        break;
      }
      default:
        for (const block of blocksOf(statement)) block.forEach(visit);
    }
  };

  body.forEach(visit);
  return { names, starImports };
}

export function absoluteModule(from: SourceModule, level: number, name: string): string {
  if (level === 0) return name;
  const parts = from.name.split(".");
  const base = parts.slice(0, Math.max(0, parts.length - level + (from.isPackage ? 1 : 0)));
  return [...base, name].filter(Boolean).join(".");
}
