/** The bundled pyright, as language servers that read trials as unsaved text. */

import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure, type Message } from "../../messages/message.ts";
import { relativePath } from "../../project/project.ts";
import type {
  Checker,
  CheckerInputs,
  CheckerOptions,
  Diagnostic,
  Overlay,
  Position,
} from "../checker.ts";
import { searchPathOf } from "../imports/environment.ts";
import { explainImports } from "../imports/explain.ts";
import { message } from "../messages.ts";
import { quoted } from "../process.ts";
import { type PyrightConfig, readPyrightConfig } from "./config.ts";
import { Documents, type Point } from "./documents.ts";
import { LanguageServer } from "./server.ts";
import { hasRoomForTwo, sharesOf } from "./shares.ts";

const SEVERITIES = [undefined, "error", "warning", "note"] as const;
const REJECTED_CONFIG =
  /^Config .*(could not be|must be|is not an? |is invalid|unsupported)|parse attempt/i;
const IGNORED_CONFIG = /^Config |venv|stubPath|does not exist/i;
const CRASH = /internal error|Debug Failure/i;

export class Pyright implements Checker {
  readonly name = "pyright";
  readonly version: string;
  readonly readsPython2 = false;
  readonly configFile: string | undefined;
  readonly plugins = [];
  readonly infersResults = true;
  readonly followsImports = true;
  readonly paysPerFile = true;
  readonly #options: CheckerOptions;
  readonly #config: PyrightConfig;
  readonly #servers: Documents[] = [];
  readonly #remarks: Message[];
  #isClosed = false;

  constructor(options: CheckerOptions, remarks: readonly Message[] = []) {
    const manifest = join(options.pyrightFolder, "package.json");
    if (!existsSync(manifest)) {
      const text = `The bundled pyright is not in ${options.pyrightFolder}.`;
      throw new Failure(message("checker-missing", text, { next: "Install typewitness again." }));
    }
    this.version = (JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version;
    this.#options = options;
    this.#remarks = [...remarks];
    this.#config = readPyrightConfig(options.root);
    this.configFile = this.#config.file;
    const { basedFile } = this.#config;
    if (basedFile) {
      const text = "pyright does not read [tool.basedpyright], so it checks with its own defaults.";
      const next = "Rename the section to [tool.pyright], which basedpyright reads too.";
      this.#remarks.push(
        message("checker-config-ignored", text, {
          next,
          path: relativePath(options.root, basedFile),
        }),
      );
    }
  }

  /** The server looks for a configuration in its own root alone, so it is rooted where that is. */
  #server(index: number): Documents {
    if (this.#isClosed) throw new Error("pyright was asked after it was closed.");
    const { root, sourceRoots } = this.#options;
    const { file } = this.#config;
    this.#servers[index] ??= new Documents(
      file
        ? new LanguageServer({ ...this.#options, root: dirname(file) }, [])
        : new LanguageServer(
            this.#options,
            sourceRoots.filter((folder) => folder !== root),
          ),
    );
    return this.#servers[index];
  }

  async inputs(): Promise<CheckerInputs> {
    const options = this.#options;
    const { files, folders, basedFile } = this.#config;
    const installed = await searchPathOf(options.python, options);
    return {
      options,
      configFiles: basedFile ? [basedFile] : files,
      folders: [...folders, ...options.sourceRoots, ...installed],
    };
  }

  covers(file: string): boolean {
    return this.#config.covers(file);
  }

  excludes(file: string): boolean {
    return this.#config.excludes(file);
  }

  ignores(file: string): boolean {
    return this.#config.ignores(file);
  }

  async headStart(files: readonly string[]): Promise<void> {
    try {
      await this.#inShares(files, new Map(), (documents, share) => documents.askAhead(share));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  }

  async check(files: readonly string[], overlay: Overlay = new Map()): Promise<Diagnostic[]> {
    const found = new Map<string, Diagnostic[]>();
    await this.#inShares(files, overlay, async (documents, share) => {
      for (const file of share) found.set(file, await this.#diagnosticsOf(file, documents));
    });
    return [...found.keys()].sort().flatMap((file) => found.get(file) ?? []);
  }

  async explain(diagnostics: readonly Diagnostic[]): Promise<Message[]> {
    return [...this.#remarks, ...(await explainImports(diagnostics, this.name, this.#options))];
  }

  async refresh(files: readonly string[]): Promise<void> {
    for (const documents of this.#servers) await documents.refresh(files);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#servers.map(({ server }) => server.close()));
  }

  /** Every server that gets a share of the files is shown all the texts. */
  async #inShares(
    files: readonly string[],
    overlay: Overlay,
    work: (documents: Documents, share: readonly string[]) => Promise<void>,
  ): Promise<void> {
    const textOf = (file: string) => overlay.get(file) ?? textOnDisk(file);
    const texts = new Map<string, string>();
    for (const file of files) {
      const text = textOf(file);
      if (text !== undefined) texts.set(file, text);
    }
    const shares = hasRoomForTwo()
      ? sharesOf(texts, this.#servers.length > 1)
      : [[...texts.keys()].sort()];
    await Promise.all(
      shares.map(async (share, index) => {
        const documents = this.#server(index);
        for (const file of new Set([...documents.openFiles, ...files, ...overlay.keys()]))
          await documents.show(file, texts.get(file) ?? textOf(file));
        await work(documents, share);
      }),
    );
  }

  async #diagnosticsOf(file: string, documents: Documents): Promise<Diagnostic[]> {
    const report = await documents.reportOn(file);
    this.#readLog(documents.server);
    if (report.resultId === undefined) throw failed(`pyright did not check ${file}.`);
    return report.items.flatMap(({ range, severity = 1, code = "syntax", message: text }) => {
      if (CRASH.test(text) && code === "syntax") throw failed(`pyright failed${quoted(text)}`);
      const [start, end] = [positionOf(range.start), positionOf(range.end)];
      const level = SEVERITIES[severity];
      const words = text.replaceAll("\u00a0", " ");
      return level ? { file, start, end, severity: level, code, message: words } : [];
    });
  }

  /** The server logs what would end the command-line tool, and goes on with defaults. */
  #readLog(server: LanguageServer): void {
    const logged = [...new Set(server.takeLoggedErrors())];
    const words = quoted(logged.join("\n"));
    if (logged.some((line) => REJECTED_CONFIG.test(line))) {
      throw new Failure(message("checker-config", `pyright rejects its configuration${words}`));
    }
    if (logged.some((line) => CRASH.test(line))) throw failed(`pyright failed${words}`);
    for (const line of logged.filter((entry) => IGNORED_CONFIG.test(entry))) {
      const remark = message("checker-config-ignored", `pyright says: ${line}`);
      if (!this.#remarks.some(({ text }) => text === remark.text)) this.#remarks.push(remark);
    }
  }
}

function failed(text: string): Failure {
  return new Failure(message("checker-failed", text));
}

function positionOf({ line, character }: Point): Position {
  return { line: line + 1, column: character };
}

/** As pyright itself reads a file. */
function textOnDisk(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}
