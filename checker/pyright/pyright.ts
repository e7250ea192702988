/** The bundled pyright, as one language server that reads trials as unsaved text. */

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
import { LanguageServer, uriOf } from "./server.ts";

interface Point {
  readonly line: number;
  readonly character: number;
}

interface Report {
  readonly resultId?: string;
  readonly items: readonly {
    readonly range: { readonly start: Point; readonly end: Point };
    readonly severity?: number;
    readonly code?: string;
    readonly message: string;
  }[];
}

const SEVERITIES = [undefined, "error", "warning", "note"] as const;
const REJECTED_CONFIG =
  /^Config .*(could not be|must be|is not an? |is invalid|unsupported)|parse attempt/i;
const IGNORED_CONFIG = /^Config |venv|stubPath|does not exist/i;
const CRASH = /internal error|Debug Failure/i;
const FILE_EVENT = { created: 1, deleted: 3 };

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
  #started: LanguageServer | undefined;
  #isClosed = false;
  /** The text that the server holds for each open file. */
  readonly #open = new Map<string, string>();
  readonly #remarks: Message[];
  /** Reports that were asked for under the present texts, and not yet collected. */
  readonly #awaited = new Map<string, Promise<Report>>();
  #edition = 0;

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
  get #server(): LanguageServer {
    if (this.#isClosed) throw new Error("pyright was asked after it was closed.");
    const { root, sourceRoots } = this.#options;
    const { file } = this.#config;
    this.#started ??= file
      ? new LanguageServer({ ...this.#options, root: dirname(file) }, [])
      : new LanguageServer(
          this.#options,
          sourceRoots.filter((folder) => folder !== root),
        );
    return this.#started;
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
      for (const file of files) await this.#show(file, textOnDisk(file));
      const [first] = this.#open.keys();
      if (!first) return;
      // It answers this only once it has its settings, for which it needs us to listen.
      await this.#server.request("textDocument/documentSymbol", {
        textDocument: { uri: uriOf(first) },
      });
      for (const file of this.#open.keys()) this.#ask(file);
      await this.#server.notify("$/setTrace", { value: "off" }); // sent once those before it are
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  }

  async check(files: readonly string[], overlay: Overlay = new Map()): Promise<Diagnostic[]> {
    for (const file of new Set([...this.#open.keys(), ...files, ...overlay.keys()])) {
      await this.#show(file, overlay.get(file) ?? textOnDisk(file));
    }
    const found: Diagnostic[] = [];
    for (const file of files.toSorted()) {
      if (!this.#open.has(file)) continue;
      const report = await this.#ask(file);
      this.#awaited.delete(file);
      this.#holdAgainstLog();
      if (report.resultId === undefined) throw failed(`pyright did not check ${file}.`);
      for (const { range, severity = 1, code = "syntax", message: text } of report.items) {
        if (CRASH.test(text) && code === "syntax") throw failed(`pyright failed${quoted(text)}`);
        const [start, end] = [positionOf(range.start), positionOf(range.end)];
        const level = SEVERITIES[severity];
        const words = text.replaceAll("\u00a0", " ");
        if (level) found.push({ file, start, end, severity: level, code, message: words });
      }
    }
    return found;
  }

  async explain(diagnostics: readonly Diagnostic[]): Promise<Message[]> {
    return [...this.#remarks, ...(await explainImports(diagnostics, this.name, this.#options))];
  }

  async refresh(files: readonly string[]): Promise<void> {
    // An open file is read again by the next check; news of the others clears the import cache.
    const changes = files
      .filter((file) => !this.#open.has(file) || !existsSync(file))
      .map((file) => ({
        uri: uriOf(file),
        type: existsSync(file) ? FILE_EVENT.created : FILE_EVENT.deleted,
      }));
    if (changes.length) await this.#server.notify("workspace/didChangeWatchedFiles", { changes });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#started?.close();
  }

  #ask(file: string): Promise<Report> {
    const params = { textDocument: { uri: uriOf(file) } };
    const report =
      this.#awaited.get(file) ?? this.#server.request<Report>("textDocument/diagnostic", params);
    report.catch(() => {}); // whoever collects it hears of the fault
    this.#awaited.set(file, report);
    return report;
  }

  async #show(file: string, text: string | undefined): Promise<void> {
    const before = this.#open.get(file);
    if (text === before) return;
    if (before !== undefined) this.#awaited.clear();
    const textDocument = { uri: uriOf(file), version: ++this.#edition };
    if (text === undefined) {
      this.#open.delete(file);
      return this.#server.notify("textDocument/didClose", { textDocument });
    }
    this.#open.set(file, text);
    if (before !== undefined) {
      const change = { textDocument, contentChanges: [{ text }] };
      return this.#server.notify("textDocument/didChange", change);
    }
    const opened = { textDocument: { ...textDocument, languageId: "python", text } };
    return this.#server.notify("textDocument/didOpen", opened);
  }

  /** The server logs what would end the command-line tool, and goes on with defaults. */
  #holdAgainstLog(): void {
    const logged = [...new Set(this.#server.takeLoggedErrors())];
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
