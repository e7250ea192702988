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
  /** The lowest grade that is written. */
  readonly confidence: "sure" | "likely" | "guess";
  /** Types by parameter name, with every class under its full name. */
  readonly parameterTypes: Readonly<Record<string, string>>;
  readonly lineLength: number;
  /** Add `from __future__ import annotations` rather than quote. */
  readonly futureAnnotations: boolean;
  readonly literals: boolean;
  readonly typedDicts: boolean;
  /** Also annotate functions whose annotations act at run time, such as FastAPI routes. */
  readonly activeAnnotations: boolean;
}

export type CheckerName = "pyright" | "mypy";

/** The values of each setting that takes one of a few words. */
export const CHOICES = {
  style: ["auto", "inline", "comment"],
  existing: ["keep", "complete", "replace"],
  variables: ["needed", "all", "none"],
  onError: ["withhold", "keep", "ignore"],
  confidence: ["sure", "likely", "guess"],
  checker: ["auto", "pyright", "mypy", "none"],
} as const;

export const DEFAULT_SETTINGS: ModuleSettings = {
  style: "auto",
  targetVersion: [3, 9],
  existing: "complete",
  variables: "needed",
  onError: "withhold",
  confidence: "likely",
  parameterTypes: {},
  lineLength: 88,
  futureAnnotations: false,
  literals: false,
  typedDicts: false,
  activeAnnotations: false,
};

/** `2.7` or `3.N`. */
export function parseVersion(text: string): PythonVersion | undefined {
  if (text === "2.7") return [2, 7];
  const minor = /^3\.(\d{1,2})$/.exec(text)?.[1];
  return minor === undefined ? undefined : [3, Number(minor)];
}

export function oldest(versions: readonly PythonVersion[]): PythonVersion | undefined {
  return versions.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])[0];
}
