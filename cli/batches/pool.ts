/** Hands batches of files to worker threads. */

import { once } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type ResourceLimits, Worker } from "node:worker_threads";
import { Failure, type Message } from "../../messages/message.ts";
import { packageRoot } from "../../project/installation.ts";
import type { Target } from "../../project/targets.ts";
import type { AnnotateFlags } from "../annotate-flags.ts";
import { joinOutcomes, type Outcome } from "../review/outcome.ts";

/** The command's own arguments, from which each thread opens the project. */
export interface Order {
  readonly paths: readonly string[];
  readonly flags: AnnotateFlags;
}

export type Reply = { readonly outcome: Outcome } | { readonly failure: Message };

/** Each thread takes about 300 MB, so more are used only on request. */
const USUAL_THREADS = 2;

/** Under its usual limit of gigabytes, V8 lets garbage pile up to several times what a batch needs. */
const HEAP_LIMIT_MB = 640;

class Thread {
  readonly #order: Order;
  #worker: Worker;

  constructor(order: Order) {
    this.#order = order;
    this.#worker = this.#start({ maxOldGenerationSizeMb: HEAP_LIMIT_MB });
  }

  async outcomeOf(batch: readonly Target[]): Promise<Outcome> {
    const reply = await this.#ask(batch).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      // One file can be many times the size of a batch.
      this.#worker = this.#start({});
      return this.#ask(batch);
    });
    if ("failure" in reply) throw new Failure(reply.failure);
    return reply.outcome;
  }

  stop(): Promise<unknown> {
    return this.#worker.terminate();
  }

  #start(resourceLimits: ResourceLimits): Worker {
    return new Worker(join(packageRoot, "dist", "worker.js"), {
      workerData: this.#order,
      resourceLimits,
    });
  }

  async #ask(batch: readonly Target[]): Promise<Reply> {
    this.#worker.postMessage(batch);
    const [reply] = await once(this.#worker, "message");
    return reply;
  }
}

export async function outcomeOfBatches(
  batches: readonly (readonly Target[])[],
  order: Order,
  onProgress: (label: string) => void,
): Promise<Outcome> {
  const wanted = order.flags.processes ?? Math.min(USUAL_THREADS, availableParallelism());
  const threads = Array.from({ length: Math.min(wanted, batches.length) }, () => new Thread(order));
  const outcomes: Outcome[] = [];
  const waiting = batches.entries();
  const total = batches.flat().length;
  let done = 0;
  const feed = async (thread: Thread) => {
    for (const [index, batch] of waiting) {
      onProgress(`Annotating: ${done} of ${total} files done`);
      outcomes[index] = await thread.outcomeOf(batch);
      done += batch.length;
    }
  };
  try {
    await Promise.all(threads.map(feed));
  } finally {
    await Promise.all(threads.map((thread) => thread.stop()));
  }
  return joinOutcomes(...(outcomes as [Outcome, ...Outcome[]]));
}
