import type { Observations } from "../../../collector/observations.ts";
import type { IsortSettings } from "../../../project/isort-settings.ts";
import type { ImportIndex } from "../../python/imports/index.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import type { TypeName } from "../../types/term.ts";

/** What rendering may consult beyond the module at hand. */
export interface RenderOptions {
  readonly symbols: Symbols;
  /** Tells which names really existed at run time. */
  readonly observations?: Pick<Observations, "class">;
  /** For the project's import style and its star imports. */
  readonly imports?: ImportIndex;
  /** Whether an inline annotation on a variable at the module's top may change what the program does. */
  readonly readsVariables?: (module: SourceModule) => boolean;
  readonly isort?: () => IsortSettings | undefined;
  /** The project's root, by which its tests are told from the rest. */
  readonly root?: string;
  /**
   * Lets a plugin say under which `module:Qual.Name` a class is to be imported. It is asked with
   * the name under which the class is defined.
   */
  readonly respell?: (name: TypeName) => TypeName | undefined;
}
