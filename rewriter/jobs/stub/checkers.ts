import { join } from "node:path";
import type { Checker } from "../../../checker/checker.ts";
import { openChecker } from "../../../checker/open.ts";
import { Failure } from "../../../messages/message.ts";
import { pyrightFolder } from "../../../project/installation.ts";
import type { Workspace } from "../workspace.ts";

/**
 * Checkers with their default settings, rooted in a folder of stubs. A stub serves whichever
 * checker its user has, so `auto` means pyright and, where it is installed, mypy as well.
 */
export async function checkersIn(
  folder: string,
  { project, python, targetVersion }: Workspace,
): Promise<Checker[]> {
  const { checker: wanted = "auto", mypy, checkerTimeout: timeout } = project.settings;
  const checkers: Checker[] = [];
  for (const choice of wanted === "auto" ? (["mypy", "pyright"] as const) : [wanted]) {
    try {
      const checker = await openChecker({
        choice,
        root: folder,
        sourceRoots: [folder, ...project.sourceRoots],
        python: python?.executable,
        targetVersion,
        pyrightFolder: pyrightFolder(),
        mypy,
        timeout,
        cacheFolder: join(folder, ".cache"),
      });
      if (checker) checkers.push(checker);
    } catch (error) {
      const isOptional = wanted === "auto" && choice === "mypy" && mypy === undefined;
      if (isOptional && error instanceof Failure) continue;
      await Promise.all(checkers.map((checker) => checker.close()));
      throw error;
    }
  }
  return checkers;
}
