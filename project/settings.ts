export type PythonVersion = readonly [major: number, minor: number];

export function atLeast(version: PythonVersion, major: number, minor: number): boolean {
  return version[0] > major || (version[0] === major && version[1] >= minor);
}

/** What may differ from one module to the next, with every default filled in. */
export interface ModuleSettings {
  readonly style: "auto" | "inline" | "comment";
  readonly targetVersion: PythonVersion;
  readonly existing: "keep" | "complete" | "replace";
  readonly variables: "needed" | "all" | "none";
  readonly onError: "withhold" | "keep" | "ignore";
  readonly lineLength: number;
  /** Add `from __future__ import annotations` rather than quote. */
  readonly futureAnnotations: boolean;
  readonly literals: boolean;
  readonly typedDicts: boolean;
  /** Also annotate functions whose annotations act at run time, such as FastAPI routes. */
  readonly activeAnnotations: boolean;
}

export type CheckerName = "pyright" | "mypy";
