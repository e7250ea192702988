/** A private folder for mypy's cache and for the texts on trial. */
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onExit } from "signal-exit";

const CODING_COOKIE = /^((?:[ \t\f]*(?:#.*)?\r?\n)?[ \t\f]*#.*?coding[:=][ \t]*)[-\w.]+/;

export class Scratch {
  readonly folder: string;
  readonly cache: string;
  readonly #keptCache: string | undefined;
  readonly #forget: () => void;

  /** The kept cache is moved in and moved back, so two runs at once never share one. */
  constructor(cacheFolder: string | undefined) {
    const own = cacheFolder === undefined ? undefined : folderInside(cacheFolder);
    this.folder = own ?? mkdtempSync(join(tmpdir(), "typewitness-mypy-"));
    this.cache = join(this.folder, "cache");
    this.#keptCache = own && cacheFolder && join(cacheFolder, "mypy");
    if (this.#keptCache) moveIfPossible(this.#keptCache, this.cache);
    this.#forget = onExit(() => this.#remove());
  }

  /**
   * Writes a stand-in for `file`. mypy trusts its cache on equal size and whole-second time, and
   * on equal size alone it hashes the real file. So the time follows the text, and the size
   * never equals the real one.
   */
  shadow(file: string, content: string | Buffer): string {
    let bytes =
      typeof content === "string"
        ? Buffer.from(content.replace(CODING_COOKIE, "$1utf-8"))
        : content;
    if (bytes.length === statSync(file, { throwIfNoEntry: false })?.size) {
      bytes = Buffer.concat([bytes, Buffer.from("\n")]);
    }
    const digest = createHash("sha256").update(bytes).digest();
    const shadow = join(this.folder, `${digest.toString("hex", 0, 12)}.py`);
    if (!existsSync(shadow)) {
      const seconds = 4e8 + (digest.readUInt32BE() % 1e9);
      writeFileSync(shadow, bytes);
      utimesSync(shadow, seconds, seconds);
    }
    return shadow;
  }

  /** A cache whose writer was interrupted is not kept. */
  close(isCacheSound: boolean): void {
    if (this.#keptCache && isCacheSound) moveIfPossible(this.cache, this.#keptCache);
    this.#forget();
    this.#remove();
  }

  #remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

function moveIfPossible(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch {
    // There is no cache yet, or another run has taken it or put its own back.
  }
}

/** Undefined where `parent` cannot be written. Sweeps up after runs that were killed. */
function folderInside(parent: string): string | undefined {
  try {
    mkdirSync(parent, { recursive: true });
    writeFileSync(join(parent, ".gitignore"), "*\n");
    for (const name of readdirSync(parent)) {
      const owner = /^run-(\d+)-/.exec(name)?.[1];
      if (owner && !isAlive(Number(owner))) rmSync(join(parent, name), { recursive: true });
    }
    return mkdtempSync(join(parent, `run-${process.pid}-`));
  } catch {
    return undefined;
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
