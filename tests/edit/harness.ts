/** Runs the rewriter on a small project, with the types given as text instead of inferred. */

import assert from "node:assert/strict";
import {
  DEFAULT_SETTINGS,
  type ModuleSettings,
  type PythonVersion,
} from "../../project/settings.ts";
import type { Suppression } from "../../rewriter/emit/edit/rewrite.ts";
import { createRewriter } from "../../rewriter/emit/edit/rewriter.ts";
import type { Choice, Slot } from "../../rewriter/infer/plan.ts";
import { ImportIndex } from "../../rewriter/python/imports/index.ts";
import { signatureSlots } from "../../rewriter/python/slots.ts";
import { createLoader } from "../../rewriter/python/source/loader.ts";
import type { ModuleLoader, SourceModule } from "../../rewriter/python/source/module.ts";
import { loadParser, parseExpression } from "../../rewriter/python/source/parse.ts";
import type { Stmt } from "../../rewriter/python/source/syntax.ts";
import { blocksOf, functionsOf } from "../../rewriter/python/source/walk.ts";
import { createSymbols } from "../../rewriter/python/symbols/index.ts";
import type { Scopes } from "../../rewriter/python/symbols/names.ts";
import type { Symbols } from "../../rewriter/python/symbols/symbols.ts";
import { instance, type Term } from "../../rewriter/types/term.ts";
import { mapParts } from "../../rewriter/types/transform.ts";
import { run } from "../support/cli.ts";
import { type Files, type TempProject, tempFolder, tempProject } from "../support/project.ts";
import { findPython, python } from "../support/python.ts";

await loadParser();

/** Names for the types of a test. Its variables and TypedDict stand for ones that are to be defined. */
const VOCABULARY = `
from typing import *
from typing_extensions import Self
import _io, builtins, collections, decimal, fractions, os, pathlib, queue, re, sqlite3, threading, subprocess
import xml.etree.ElementTree
import m, other, pkg, lib, vendor
T = TypeVar("T")
N = TypeVar("N", bound=m.Node)
S = TypeVar("S", str, bytes)
P = ParamSpec("P")
class Row: ...
`;

const options = { sourceRoots: [], searchPath: [], targetVersion: [3, 13] } as const;
const standard = createLoader({ root: tempFolder(), ...options });

/** Parses typeshed once for all the projects of a test file. */
function loaderFor(root: string): ModuleLoader {
  const own = createLoader({
    ...options,
    root,
    sourceRoots: [root],
    searchPath: [`${root}/site-packages`],
  });
  return { ...own, find: (name) => standard.find(name) ?? own.find(name) };
}

function asNew(term: Term): Term {
  if (term.kind === "variable" && term.definedAs?.startsWith("_types:"))
    return { ...term, definedAs: undefined };
  if (term.kind === "spec-part") return { ...term, of: asNew(term.of) as typeof term.of };
  if (term.kind === "instance" && term.name === "_types:Row") {
    const fields = [
      ["id", instance("builtins:int")],
      ["price", instance("decimal:Decimal")],
    ] as const;
    return { kind: "record", name: "Row", fields };
  }
  return mapParts(term, asNew);
}

function* variableSlots(
  module: SourceModule,
  block: readonly Stmt[],
  scopes: Scopes,
): Generator<Slot> {
  for (const statement of block) {
    const [target] = statement.kind === "assign" ? statement.targets : [];
    if (statement.kind === "assign" && target) {
      const label = `${scopes.at(-1)?.qualname ?? ""}:${module.text.slice(target.start, target.end)}`;
      yield { kind: "variable", label, scopes, statement };
    }
    const inner =
      statement.kind === "function" || statement.kind === "class" ? [...scopes, statement] : scopes;
    for (const nested of blocksOf(statement)) yield* variableSlots(module, nested, inner);
  }
}

export function slotsOf(module: SourceModule): Slot[] {
  const signatures = functionsOf(module).flatMap(({ def, scopes }) => signatureSlots(def, scopes));
  return [...signatures, ...variableSlots(module, module.body, [])];
}

export function openProject(files: Files, changes: Partial<ModuleSettings> = {}) {
  const project = tempProject({ ...files, "_types.py": VOCABULARY });
  const settings = { ...DEFAULT_SETTINGS, ...changes };
  const loader = loaderFor(project.root);
  const symbols: Symbols = createSymbols(loader, settings.targetVersion);
  const imports = new ImportIndex(() =>
    Object.keys(files)
      .filter((path) => !path.startsWith("site-packages/"))
      .map(project.file),
  );
  const rewriter = createRewriter({
    symbols,
    settingsFor: () => settings,
    imports,
    root: project.root,
  });
  const open = (path: string) => loader.open(project.file(path));

  /** `module:Qual.Name` names a class directly; a leading `!` means that the program reads it. */
  function choiceOf(slot: Slot, written: string): Choice {
    const text = written.replace(/^!/, "");
    const expr = parseExpression(text);
    const owner = slot.scopes.findLast(({ kind }) => kind === "class");
    let type: Term = instance(text);
    if (text === "Self") type = { kind: "self", owner: `m:${owner?.qualname}` };
    else if (expr) type = asNew(symbols.typeOf(open("_types.py"), expr, []));
    const candidate = { type, rule: "given", grade: "likely" };
    return {
      proposal: { slot, candidates: [candidate], basis: "observed", mustResolve: text !== written },
      candidate,
    };
  }

  function rewrite(path: string, types: Record<string, string>, suppressions: Suppression[] = []) {
    const module = open(path);
    const slots = slotsOf(module);
    const choices = Object.entries(types).map(([label, text]) => {
      const slot = slots.find((it) => it.label === label);
      if (!slot) throw new Error(`${path} has no slot ${label}`);
      return choiceOf(slot, text);
    });
    return rewriter(module, choices, suppressions);
  }
  return { project, settings, symbols, imports, open, choiceOf, rewriter, rewrite };
}

/** On the target version itself where that is installed, and on a newer one otherwise. */
export function assertImports(
  project: TempProject,
  path: string,
  text: string,
  version: PythonVersion,
): void {
  project.write({ [path]: text });
  const executable = findPython(version.join(".")) ?? python(version[0] < 3 ? "2.7" : undefined);
  const module = path.replace(/(\/__init__)?\.py$/, "").replaceAll("/", ".");
  const { status, stderr } = run([executable, "-BS", "-c", `import ${module}`], {
    cwd: project.root,
    env: { PYTHONPATH: "site-packages" },
  });
  assert.equal(status, 0, stderr);
}
