/** A workspace whose evidence is a `type_info.json`, in place of the store. */

import type { TypeInfo } from "../../../collector/importers/type-info.ts";
import type { Observations } from "../../../collector/observations.ts";
import { observationsOf } from "../../../collector/store.ts";
import type { Message } from "../../../messages/message.ts";
import { eachFile } from "../../../messages/problem.ts";
import type { Project } from "../../../project/project.ts";
import type { ModulePlan } from "../../infer/plan.ts";
import { signatureSlots } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { FunctionDef } from "../../python/source/syntax.ts";
import { splitName } from "../../types/term.ts";
import { replaceClasses } from "../replace-classes.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";
import { entriesByFile, type Placed, parametersFor, placeEntries, placeOf } from "./entries.ts";
import { leaveOut, onlySimple } from "./filters.ts";
import { fixedPlan, isUnannotated } from "./fixed-plans.ts";
import { projectSymbols } from "./import.ts";
import { message } from "./messages.ts";
import { RecordingsBuilder } from "./recordings.ts";
import { statedCandidates } from "./stated-types.ts";

export interface TypeInfoOptions {
  /** The absolute files to annotate. */
  readonly files: readonly string[];
  readonly maxLineDrift: number;
  readonly onlySimple?: boolean;
  readonly isBatch?: boolean;
}

/** By the start of the function, as the workspace reads each file anew. */
type Entries = ReadonlyMap<number, Placed>;

/** A class from a package that cannot be found here is assumed to exist, as in pyannotate. */
function withUnresolvedImports(
  recorded: Observations,
  isFound: (module: string) => boolean,
): Observations {
  return replaceClasses(recorded, (id) => {
    if (!/^[a-zA-Z][\w.]*:[a-zA-Z][\w.]*$/.test(id) || isFound(splitName(id)[0])) return undefined;
    return {
      id,
      origin: "library",
      ancestors: [],
      protocols: [],
      exportedAs: [],
      importable: true,
      attributes: {},
    };
  });
}

export async function openTypeInfo(
  project: Project,
  info: TypeInfo,
  options: TypeInfoOptions,
): Promise<Workspace> {
  const symbols = await projectSymbols(project);
  const builder = new RecordingsBuilder(symbols);
  const byFile = entriesByFile(info, project, options.files);
  const warnings = [...info.messages];
  const entriesIn = new Map<string, Entries>();
  // A file that cannot be read is reported when the job opens it.
  eachFile(
    options.files.filter((file) => byFile.has(file)),
    (file) => file,
    [],
    (file) => {
      const module = symbols.names.loader.open(file);
      const { placed, unmatched } = placeEntries(
        module,
        byFile.get(file) ?? [],
        options.maxLineDrift,
      );
      const entries = new Map<number, Placed>();
      for (const one of placed) {
        const refusal = builder.addEntry(module, one);
        if (!refusal || !entries.has(one.def.start))
          entries.set(one.def.start, { ...one, refusal });
      }
      // Annotating moves lines, so a second run finds the functions that it annotated out of place.
      const isBare = ({ def, scopes }: Placed) => signatureSlots(def, scopes).every(isUnannotated);
      warnings.push(
        ...unmatched,
        ...[...entries.values()].flatMap((it) => (it.refusal && isBare(it) ? it.refusal : [])),
      );
      entriesIn.set(file, entries);
    },
  );
  if (!options.isBatch && options.files.length && !options.files.some((file) => byFile.has(file)))
    warnings.push(noEntries(info));

  const isFound = (name: string) => symbols.module(name.split(".")[0] ?? "") !== undefined;
  const observations = withUnresolvedImports(observationsOf(builder.build()), isFound);
  const workspace = await openWorkspace(project, { observations });
  return {
    ...workspace,
    warnings: [...workspace.warnings, ...warnings],
    plannerFor(modules) {
      const planner = workspace.plannerFor(modules);
      const plan = (module: SourceModule) => {
        const entries = entriesIn.get(module.file) ?? new Map();
        const inferred = planner.plan(module);
        return withEntries(
          workspace,
          options.onlySimple ? onlySimple(inferred) : inferred,
          entries,
        );
      };
      return { ...planner, plan };
    },
  };
}

function noEntries({ file, entries: [first] }: TypeInfo): Message {
  const text = first
    ? `${file} has no entry for these files; its first is for ${first.path}.`
    : `${file} has no entries.`;
  return message("entry-missing", text, {
    next: "Record calls of these files, and name them from the folder where that was done.",
  });
}

/** Keeps what is inferred for functions with type comments, and puts in the stated signatures. */
function withEntries(workspace: Workspace, inferred: ModulePlan, entries: Entries): ModulePlan {
  const { module } = inferred;
  const isStated = (def?: FunctionDef) => {
    const placed = def && entries.get(def.start);
    return placed?.entry.stated !== undefined && !placed.refusal;
  };
  const kept = leaveOut(inferred, (def) => {
    const missing = () =>
      message("entry-missing", `${def.qualname} has no entry`, placeOf(module, def));
    return entries.has(def.start) ? entries.get(def.start)?.refusal : missing();
  });
  const stated = fixedPlan(workspace, module, (found) => {
    const signature = entries.get(found.def.start)?.entry.stated;
    if (!signature || !isStated(found.def)) return undefined;
    const stars = signature.arguments.map((text) => /^\*{0,2}/.exec(text.trim())?.[0] ?? "");
    const parameters = parametersFor(found, stars, true);
    return parameters && statedCandidates(workspace.symbols, module, signature, parameters);
  });
  const start = ({ slot }: ModulePlan["proposals"][number]) =>
    (slot.kind === "variable" ? slot.statement : slot.function).start;
  return {
    ...kept,
    proposals: [
      ...kept.proposals.filter(({ slot }) => slot.kind === "variable" || !isStated(slot.function)),
      ...stated.proposals,
    ].sort((one, other) => start(one) - start(other)),
    omissions: [
      ...kept.omissions.filter((omission) => !isStated(omission.function)),
      ...stated.omissions,
    ],
  };
}
