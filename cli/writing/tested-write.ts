/** `-w --test`: writes, runs the test, and takes back whatever makes it fail. */
import { Failure, type Message } from "../../messages/message.ts";
import type { Planner } from "../../rewriter/infer/planner.ts";
import type { Job } from "../../rewriter/jobs/annotate/job.ts";
import { changesOf } from "../../rewriter/jobs/changes.ts";
import {
  type Culprits,
  findCulprits,
  plannerWithout,
  type Trial,
} from "../../rewriter/jobs/writing/culprits.ts";
import { message } from "../../rewriter/jobs/writing/messages.ts";
import { Transaction } from "../../rewriter/jobs/writing/transaction.ts";
import { digestOf } from "../../rewriter/jobs/writing/write-log.ts";
import { encodeModule } from "../../rewriter/python/source/write.ts";
import { deferringSignals } from "../interrupt.ts";
import { type Progress, printMessages } from "../terminal.ts";
import { runTestCommand } from "./test-command.ts";

export interface Tested {
  /** Its changes are on disk, and the test has passed with them. */
  readonly job: Job;
  readonly warnings: readonly Message[];
}

export class TestedWrite {
  readonly #command: string;
  readonly #progress: Progress;
  readonly #warnings: Message[] = [];
  /** By the digests of the changed files. */
  readonly #failures = new Map<string, string | undefined>();

  constructor(command: string, progress: Progress) {
    this.#command = command;
    this.#progress = progress;
  }

  /** What is left once functions are taken back is verified and tested again. */
  async write(first: Job, verify: (planner: Planner) => Promise<Job>): Promise<Tested> {
    for (let job = first; ; ) {
      const current = job;
      const culprits = await deferringSignals((stop) => this.#attempt(current, stop));
      if (!culprits) return { job, warnings: this.#warnings };
      this.#warnings.push(...culprits.values());
      job = { ...(await verify(plannerWithout(job, culprits))), isReviewed: first.isReviewed };
    }
  }

  /** Either the job's changes stay, or none does and the culprits are known. */
  async #attempt(job: Job, stop: AbortSignal): Promise<Culprits | undefined> {
    const { root, project } = job.workspace;
    const texts = job.verdict.modules.map(({ plan, rewrite }) => ({
      module: plan.module,
      text: rewrite.text,
    }));
    const { changes } = changesOf(texts, job.workspace);
    if (!changes.length) return undefined;
    const transaction = new Transaction(project, true);
    this.#warnings.push(...transaction.warnings);

    const trial: Trial = async (tried) => {
      const replacements = changes.map(({ module }) => {
        const { path, file, bytes: before } = module;
        const text = tried.get(module) ?? module.text;
        return {
          path,
          file,
          before,
          after: text === module.text ? before : encodeModule(module, text),
        };
      });
      transaction.declare(replacements);
      for (const replacement of replacements) transaction.write(replacement);
      const key = replacements
        .flatMap(({ path, before, after }) => (after === before ? [] : path + digestOf(after)))
        .join();
      if (!this.#failures.has(key)) {
        this.#progress.update(`Testing (run ${this.#failures.size + 1})`);
        this.#failures.set(key, await runTestCommand(this.#command, stop));
      }
      return this.#failures.get(key);
    };

    let isKept = false;
    try {
      isKept =
        (await trial(new Map(texts.map(({ module, text }) => [module, text])))) === undefined;
      if (isKept) return undefined;
      const failure = await trial(new Map());
      const culprits = failure === undefined ? await findCulprits(job, trial) : undefined;
      if (culprits?.size) return culprits;
      if (culprits)
        throw new Failure(
          message(
            "annotations-break-test",
            "Nothing is written, as the test fails on the `# type: ignore` comments alone.",
          ),
        );
      throw new Failure(
        message(
          "test-fails-already",
          `Nothing is written, as the test fails without the annotations too: ${failure}`,
        ),
      );
    } finally {
      this.#progress.stop();
      if (isKept) transaction.commit();
      else printMessages(transaction.rollBack().problems, "error", root);
      if (stop.aborted && !isKept)
        printMessages(
          [message("test-interrupted", "Stopped during the test. Nothing is written.")],
          "error",
        );
    }
  }
}
