import type { ProjectSettings } from "../project/schema.ts";
import type { ScopeFlags } from "../project/scope.ts";
import type { PyannotateFlags } from "./pyannotate-flags.ts";

export interface AnnotateFlags extends ProjectSettings, ScopeFlags, PyannotateFlags {
  readonly write?: boolean;
  readonly test?: string;
  readonly interactive?: boolean;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly json?: boolean;
  readonly exitCode?: boolean;
}
