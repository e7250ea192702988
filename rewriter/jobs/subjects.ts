/** Opens the files that a command names. One bad file does not stop the others. */
import type { Message } from "../../messages/message.ts";
import { eachFile } from "../../messages/problem.ts";
import type { Target } from "../../project/targets.ts";
import type { SourceModule } from "../python/source/module.ts";
import { ChangedCode } from "./changed-code.ts";
import { message } from "./messages.ts";
import { type Selection, select } from "./selection.ts";
import type { Workspace } from "./workspace.ts";

/** A module to work on, and the part of it that was asked for. */
export interface Subject {
  readonly target: Target;
  readonly module: SourceModule;
  readonly isSelected: Selection;
}

export interface Subjects {
  readonly subjects: readonly Subject[];
  /** Files that cannot be worked on. Each is an error. */
  readonly problems: readonly Message[];
  /** Named files that the settings skip. */
  readonly notes: readonly Message[];
}

export function openModules(
  workspace: Pick<Workspace, "loader" | "settingsFor">,
  targets: readonly Target[],
  onProgress?: (label: string) => void,
): Subjects {
  const problems: Message[] = [];
  const notes: Message[] = [];
  const changedCode = new ChangedCode();
  const selectionOf = (module: SourceModule, { only, baseBlobs }: Target): Selection => {
    const isAskedFor = select(module, only);
    if (!baseBlobs) return isAskedFor;
    const isChanged = changedCode.select(module, baseBlobs);
    return (span) => isAskedFor(span) && isChanged(span);
  };
  const subjects = eachFile(
    targets,
    ({ path }) => path,
    problems,
    (target) => {
      const { file, path, isNamed } = target;
      onProgress?.(`Reading ${path}`);
      const module = workspace.loader.open(file);
      if (!workspace.settingsFor(module).skip)
        return { target, module, isSelected: selectionOf(module, target) };
      if (isNamed)
        notes.push(message("module-skipped", `The settings skip ${module.name}.`, { path }));
      return undefined;
    },
  );
  return { subjects, problems, notes };
}
