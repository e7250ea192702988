/** Hands batches of files to worker threads. */
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { Failure, type Message } from "../../messages/message.ts";
import { packageRoot } from "../../project/installation.ts";
import type { Target } from "../../project/targets.ts";
import type { AnnotateFlags } from "../actions/annotate.ts";
import { joinOutcomes, type Outcome } from "../review/outcome.ts";

/** The command's own arguments, from which each thread opens the project. */
export interface Order {
  readonly paths: readonly string[];
  readonly flags: AnnotateFlags;
}

export type Reply = { readonly outcome: Outcome } | { readonly failure: Message };

/** Each thread takes about 300 MB, so more are used only on request. */
const USUAL_THREADS = 2;

export async function outcomeOfBatches(
  batches: readonly (readonly Target[])[],
  order: Order,
  onProgress: (label: string) => void,
): Promise<Outcome> {
  const wanted = order.flags.processes ?? Math.min(USUAL_THREADS, availableParallelism());
  const workers = Array.from(
    { length: Math.min(wanted, batches.length) },
    () => new Worker(join(packageRoot, "dist", "worker.js"), { workerData: order }),
  );
  const outcomes: Outcome[] = [];
  const waiting = batches.entries();
  const total = batches.flat().length;
  let done = 0;
  const feed = async (worker: Worker) => {
    for (const [index, batch] of waiting) {
      onProgress(`Annotating: ${done} of ${total} files done`);
      worker.postMessage(batch);
      const [reply] = (await once(worker, "message")) as [Reply];
      if ("failure" in reply) throw new Failure(reply.failure);
      outcomes[index] = reply.outcome;
      done += batch.length;
    }
  };
  try {
    await Promise.all(workers.map(feed));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return joinOutcomes(...(outcomes as [Outcome, ...Outcome[]]));
}
