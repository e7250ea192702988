/** The last step: new text is proved to differ only in annotations, and is written. */

import type { Message } from "../../messages/message.ts";
import { eachFile } from "../../messages/problem.ts";
import { assertOnlyAnnotationsChanged } from "../emit/edit/guard.ts";
import type { SourceModule } from "../python/source/module.ts";
import { encodeModule } from "../python/source/write.ts";
import type { Workspace } from "./workspace.ts";
import { Transaction } from "./writing/transaction.ts";
import type { Folders } from "./writing/write-log.ts";

export interface Change {
  readonly module: SourceModule;
  /** Absolute. */
  readonly file: string;
  readonly before: { readonly text: string; readonly bytes: Uint8Array };
  readonly after: { readonly text: string; readonly bytes: Uint8Array };
}

export interface Changes {
  readonly changes: readonly Change[];
  /** Files that stay as they were. Each is an error. */
  readonly problems: readonly Message[];
}

const pathOf = ({ module }: { module: SourceModule }) => module.path;

/** Leaves out the texts that are the same as before. The workspace gives each one's target version. */
export function changesOf(
  texts: readonly { module: SourceModule; text: string }[],
  workspace: Pick<Workspace, "settingsFor">,
): Changes {
  const problems: Message[] = [];
  const changes = eachFile(texts, pathOf, problems, ({ module, text }): Change | undefined => {
    if (text === module.text) return undefined;
    assertOnlyAnnotationsChanged(module, text, workspace.settingsFor(module).targetVersion);
    return {
      module,
      file: module.file,
      before: { text: module.text, bytes: module.bytes },
      after: { text, bytes: encodeModule(module, text) },
    };
  });
  return { changes, problems };
}

/** Gives the changes that were written. `annotate undo` takes them back. */
export function writeChanges(
  changes: readonly Change[],
  project: Folders,
): Changes & { readonly warnings: readonly Message[] } {
  const problems: Message[] = [];
  if (!changes.length) return { changes, problems, warnings: [] };
  const replacementOf = ({ module: { path, file }, before, after }: Change) => ({
    path,
    file,
    before: before.bytes,
    after: after.bytes,
  });
  const transaction = new Transaction(project);
  try {
    transaction.declare(changes.map(replacementOf));
    const written = eachFile(changes, pathOf, problems, (change) => {
      transaction.write(replacementOf(change));
      return change;
    });
    return { changes: written, problems, warnings: transaction.warnings };
  } finally {
    transaction.commit();
  }
}
