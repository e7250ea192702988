/** A thread that works out one batch of files after another. It writes and prints nothing. */
import { parentPort, workerData } from "node:worker_threads";
import { problemOf } from "../../messages/problem.ts";
import { projectFor, type Target } from "../../project/targets.ts";
import { proposeFor } from "../../rewriter/jobs/annotate/job.ts";
import { openEvidence } from "../../rewriter/jobs/annotate/open-evidence.ts";
import { outcomeOf } from "../review/outcome.ts";
import type { Order, Reply } from "./pool.ts";

const { paths, flags } = workerData as Order;

async function work(targets: readonly Target[]): Promise<Reply> {
  try {
    const project = projectFor(process.cwd(), paths, flags);
    const files = targets.map(({ file }) => file);
    const workspace = await openEvidence(project, files, { ...flags, isBatch: true });
    return { outcome: outcomeOf(await proposeFor(workspace, targets), flags) };
  } catch (error) {
    return { failure: problemOf(error) };
  }
}

parentPort?.on("message", async (targets: Target[]) =>
  parentPort?.postMessage(await work(targets)),
);
