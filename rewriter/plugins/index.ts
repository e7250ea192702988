/** Puts the planner's questions to the project's plugins, and then to the built-in ones. */

import type { ClassId, Observations } from "../../collector/observations.ts";
import type { Message } from "../../messages/message.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import { ImportIndex } from "../python/imports/index.ts";
import { cached } from "../python/memoize.ts";
import type { Slot } from "../python/slots.ts";
import { lineAt, type SourceModule } from "../python/source/module.ts";
import type { Annotation, Assignment, ClassDef, FunctionDef } from "../python/source/syntax.ts";
import type { Scopes } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { Term, TypeName } from "../types/term.ts";
import { AnnotationUses, type UseOptions } from "./annotation-uses.ts";
import { BUILT_IN } from "./built-in/index.ts";
import { Chain, type NamedPlugin } from "./chain.ts";
import { FieldUses } from "./field-uses.ts";
import { dotted, FullNames } from "./full-names.ts";
import type { FieldUse } from "./interface.ts";
import { message } from "./messages.ts";
import { typeBuilder } from "./type-builder.ts";

export interface PluginOptions {
  readonly symbols: Symbols;
  readonly observations: Pick<Observations, "class"> & UseOptions["observations"];
  readonly root?: string;
  readonly defAt?: UseOptions["defAt"];
  settingsFor(module: SourceModule): Pick<ModuleSettings, "activeAnnotations">;
  /** Any file of the project may hand a function to a framework. */
  readonly imports?: ImportIndex;
  /** The project's own, from `loadPlugins`. */
  readonly plugins?: readonly NamedPlugin[];
}

export interface Treatment {
  /** Why the function gets no annotation. */
  readonly skip?: Message;
  readonly mustResolve: boolean;
}

export interface Plugins {
  /** Those of the project, without the built-in ones. */
  readonly own: readonly NamedPlugin[];
  /** The finished type of a recorded object, where a plugin has one. `args` are its contents. */
  typeOf(id: ClassId, args: readonly Term[]): Term | undefined;
  /** The `module:Name` under which a class is imported, where a plugin says so. */
  respell(name: TypeName): TypeName | undefined;
  /** To go before the slot's own candidates. Each admits all of `seen`. */
  candidates(module: SourceModule, slot: Slot, seen: readonly Term[]): Term[];
  /** `scopes` are those around the function. `form` is given where it is known what will be written. */
  treatment(
    module: SourceModule,
    scopes: Scopes,
    def: FunctionDef,
    form?: Annotation["form"],
  ): Treatment;
  /** Whether an inline annotation on a variable at the module's top may change what the program does. */
  readsVariables(module: SourceModule): boolean;
  /** For an assignment in the body of `def`; `scopes` are those around the class. */
  field(
    module: SourceModule,
    scopes: Scopes,
    def: ClassDef,
    statement: Assignment,
  ): { readonly use: FieldUse; readonly mustResolve: boolean };
}

export function createPlugins(options: PluginOptions): Plugins {
  const { symbols, observations, settingsFor, imports = new ImportIndex(), plugins = [] } = options;
  const chain = new Chain([...plugins, ...BUILT_IN]);
  const fullNames = new FullNames(symbols);
  const builder = typeBuilder(symbols, fullNames);
  const context = { projectImports: (name: string) => imports.importsPackage(name) };
  const uses = new AnnotationUses({
    symbols,
    fullNames,
    chain,
    context,
    root: options.root ?? "",
    imports,
    hasPlugins: plugins.length > 0,
    observations,
    defAt: options.defAt ?? (() => undefined),
  });
  const fields = new FieldUses(symbols, chain, fullNames, context);
  const recordedNames = (id: ClassId) =>
    [id, ...(observations.class(id)?.exportedAs ?? [])].map(dotted);
  const lineages = new Map<ClassId, readonly string[]>();

  return {
    own: plugins,

    typeOf(id, args) {
      const record = observations.class(id);
      const names = cached(lineages, id, () => [
        ...new Set([id, ...(record?.ancestors ?? [])].flatMap(recordedNames)),
      ]);
      const origin = record?.origin ?? "library";
      return chain.ask("typeHook", names, () => ({
        ...builder,
        className: dotted(id),
        origin,
        args,
      }));
    },

    respell: (name) =>
      chain.importName([...new Set([...fullNames.ofName(name), ...recordedNames(name)])]),

    candidates(module, slot, seen) {
      if (slot.kind === "variable") return [];
      const functionName = `${module.name}.${slot.function.qualname}`;
      const decorators = slot.function.decorators.flatMap((expr) =>
        fullNames.ofExpr(module, slot.scopes, expr),
      );
      const types = chain.ask("candidateHook", [functionName, ...decorators], () => ({
        ...builder,
        functionName,
        path: module.path,
        ...(slot.kind === "parameter" && { parameter: slot.parameter.name }),
        seen,
      }));
      return (types ?? []).filter((type) => seen.every((value) => symbols.admitsSeen(type, value)));
    },

    readsVariables: (module) => (uses.ofVariables(module, [])?.effect ?? "none") !== "none",

    treatment(module, scopes, def, form) {
      const use = uses.ofFunction(module, scopes, def);
      if (form === "comment" && use?.ignoresComments) return { mustResolve: false };
      const { effect = "none", reason = "a plugin says so" } = use ?? {};
      const isSkipped =
        effect === "forbids" || (effect === "acts" && !settingsFor(module).activeAnnotations);
      if (!isSkipped) return { mustResolve: effect !== "none" };
      const where = { path: module.path, line: lineAt(module, def.header.start) };
      const name = effect === "acts" ? "annotations-act" : "left-alone";
      return {
        mustResolve: true,
        skip: message(name, `${def.qualname} is skipped, as ${reason}`, where),
      };
    },

    field(module, scopes, def, statement) {
      const use = fields.of(module, scopes, def, statement);
      const effect =
        use === "never" ? "none" : (uses.ofVariables(module, scopes, def)?.effect ?? "none");
      if (effect === "none") return { use, mustResolve: false };
      // Whoever reads a plain class's annotations would find a new name among them.
      return { use: use === "wanted" && effect === "reads" ? use : "never", mustResolve: true };
    },
  };
}
