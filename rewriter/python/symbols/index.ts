import type { PythonVersion } from "../../../project/settings.ts";
import { admits } from "../../types/subtyping.ts";
import type { ModuleLoader } from "../source/module.ts";
import { Classes } from "./classes.ts";
import { Names } from "./names.ts";
import type { Symbols } from "./symbols.ts";
import { TypeExpressions } from "./type-expressions.ts";

export function createSymbols(loader: ModuleLoader, targetVersion: PythonVersion): Symbols {
  // typeshed no longer describes older versions, so its oldest stands in for them.
  const oldest = targetVersion[0] < 3 || targetVersion[1] < 9;
  const names = new Names(loader, oldest ? [3, 9] : targetVersion);
  const types = new TypeExpressions(names);
  const classes = new Classes(names, types);
  return {
    names,
    types,
    classes,
    module: (name) => loader.find(name),
    resolve: (module, dotted) => names.dotted(module, dotted)?.name,
    resolveExpr: (module, expr) => names.ofExpr(module, [], expr)?.name,
    typeOf: (module, expr, scopes) => types.read(module, scopes, expr),
    admits: (declared, value) => admits(classes, declared, value),
    admitsSeen: (declared, seen) => admits(classes, declared, seen, { covariant: true }),
  };
}
