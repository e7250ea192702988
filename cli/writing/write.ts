/** Writes an outcome's files one by one, so that Ctrl-C stops between two of them. */

import type { Message } from "../../messages/message.ts";
import { eachFile } from "../../messages/problem.ts";
import { message } from "../../rewriter/jobs/writing/messages.ts";
import { type Replacement, Transaction } from "../../rewriter/jobs/writing/transaction.ts";
import type { Folders } from "../../rewriter/jobs/writing/write-log.ts";
import { takeSignals } from "../interrupt.ts";
import type { FileOutcome, Outcome } from "../review/outcome.ts";

function replacementOf({ path, change }: FileOutcome): Replacement | undefined {
  return (
    change && { path, file: change.file, before: change.before.bytes, after: change.after.bytes }
  );
}

/** Gives the outcome without the files that were not written, and with the reasons. */
export async function writeOutcome(
  outcome: Outcome,
  project: Folders,
  stop: AbortSignal,
): Promise<Outcome> {
  const replacements = outcome.files.flatMap((file) => replacementOf(file) ?? []);
  if (!replacements.length) return outcome;
  const errors: Message[] = [];
  const written: string[] = [];
  const transaction = new Transaction(project);
  try {
    transaction.declare(replacements);
    for (const replacement of replacements) {
      await takeSignals();
      if (stop.aborted) break;
      eachFile(
        [replacement],
        ({ path }) => path,
        errors,
        (it) => {
          transaction.write(it);
          written.push(it.path);
        },
      );
    }
  } finally {
    transaction.commit();
  }
  if (written.length + errors.length < replacements.length) {
    const list = written.map((path) => `\n${path}`).join("");
    errors.push(
      message(
        "write-interrupted",
        `Stopped after writing ${written.length} of ${replacements.length} files${list ? `:${list}` : "."}`,
      ),
    );
  }
  const { notices } = outcome;
  const isWritten = new Set(written);
  return {
    ...outcome,
    files: outcome.files.filter(({ path, change }) => !change || isWritten.has(path)),
    notices: {
      ...notices,
      errors: [...notices.errors, ...errors],
      warnings: [...notices.warnings, ...transaction.warnings],
    },
  };
}
