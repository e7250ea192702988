/** What must be added to a module for its new annotations to mean something. */
import type { StmtOf } from "../../python/source/syntax.ts";

interface Common {
  /** It goes under `if TYPE_CHECKING`. */
  readonly forCheckers: boolean;
}

export interface Import extends Common {
  readonly kind: "import";
  /** Absolute. */
  readonly module: string;
  /** Absent for a plain `import`. */
  readonly name?: string;
  readonly alias?: string;
  /** A statement that imports from the same module already. */
  readonly joins?: StmtOf<"import-from">;
}

export interface Definition extends Common {
  readonly kind: "definition";
  readonly name: string;
  /** One line, or a class's header and then its members, not indented. */
  readonly lines: readonly string[];
}

export type Addition = Import | Definition;

export function boundName({ module, name, alias }: Import): string {
  return alias ?? name ?? module.split(".", 1)[0] ?? module;
}

/** `name` or `name as alias`, as it stands in the statement. */
export function importedText({ module, name, alias }: Import): string {
  return alias ? `${name ?? module} as ${alias}` : (name ?? module);
}
