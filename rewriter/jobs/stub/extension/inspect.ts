/** Imports an extension module in a child process, so that a crash affects only that module. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Failure } from "../../../../messages/message.ts";
import { shimFolder } from "../../../../project/installation.ts";
import { message } from "../messages.ts";

const TIMEOUT_SECONDS = 60;

export interface Documented {
  readonly doc?: string | null;
  /** `__text_signature__`, or what `inspect.signature` says of a function that has code. */
  readonly signature?: string | null;
}

export interface InspectedModule {
  readonly module: string;
  readonly members: readonly Member[];
}

/** Classes are named `module.Qualname`. */
export type Member = { readonly name: string } & (
  | (InspectedModule & { readonly kind: "module" })
  | { readonly kind: "import"; readonly module: string }
  | { readonly kind: "alias"; readonly target: string }
  | (Documented & { readonly kind: "function"; readonly binding?: "class" | "static" | null })
  | (Documented & {
      readonly kind: "class";
      readonly knownAs: string;
      readonly bases: readonly string[];
      readonly isFinal: boolean;
      readonly members: readonly Member[];
    })
  | {
      readonly kind: "property";
      readonly isStatic: boolean;
      readonly isReadOnly: boolean;
      readonly getter: Documented;
      readonly setter?: Documented | null;
    }
  /** A member of an `enum.Enum`, with the `repr` of its value. */
  | { readonly kind: "choice"; readonly value: string }
  | { readonly kind: "value"; readonly class?: string; readonly strings?: readonly string[] | null }
);

export type MemberOf<Kind extends Member["kind"]> = Member & { readonly kind: Kind };

export interface Inspection {
  readonly module: InspectedModule;
  /** `sys.modules` after the import. */
  readonly loaded: readonly string[];
}

export function inspectExtension(
  python: string,
  name: string,
  folders: readonly string[],
): Inspection {
  const scratch = mkdtempSync(join(tmpdir(), "typewitness-"));
  const answerFile = join(scratch, "answer.json");
  try {
    const { error, signal, status, stderr } = spawnSync(
      python,
      ["-B", join(shimFolder, "typewitness_inspect"), name, answerFile, ...folders],
      {
        stdio: ["ignore", "ignore", "pipe"],
        timeout: TIMEOUT_SECONDS * 1000,
        killSignal: "SIGKILL",
      },
    );
    const answer: Inspection | { error: string } | undefined =
      status === 0 && existsSync(answerFile)
        ? JSON.parse(readFileSync(answerFile, "utf8"))
        : undefined;
    if (answer && "module" in answer) return answer;
    const isLate = error && "code" in error && error.code === "ETIMEDOUT";
    const lastWords = String(stderr ?? "")
      .trim()
      .split("\n")
      .at(-1);
    const ending = `Python ended with ${signal ?? `status ${status}`}${lastWords ? `: ${lastWords}` : ""}`;
    const reason =
      answer?.error ?? (isLate ? `it took over ${TIMEOUT_SECONDS} s` : (error?.message ?? ending));
    throw new Failure(message("extension-unloadable", `Cannot import ${name}: ${reason}`));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
