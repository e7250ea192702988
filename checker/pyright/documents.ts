/** One pyright server, with the texts that it has been shown. */

import { existsSync } from "node:fs";
import { type LanguageServer, uriOf } from "./server.ts";

export interface Point {
  readonly line: number;
  readonly character: number;
}

export interface Report {
  readonly resultId?: string;
  readonly items: readonly {
    readonly range: { readonly start: Point; readonly end: Point };
    readonly severity?: number;
    readonly code?: string;
    readonly message: string;
  }[];
}

const FILE_EVENT = { created: 1, deleted: 3 };

export class Documents {
  readonly server: LanguageServer;
  /** The text that the server holds for each open file. */
  readonly #open = new Map<string, string>();
  /** Reports that were asked for under the present texts, and not yet collected. */
  readonly #awaited = new Map<string, Promise<Report>>();
  #edition = 0;

  constructor(server: LanguageServer) {
    this.server = server;
  }

  get openFiles(): string[] {
    return [...this.#open.keys()];
  }

  /** Without a text, the file is gone. */
  async show(file: string, text: string | undefined): Promise<void> {
    const before = this.#open.get(file);
    if (text === before) return;
    if (before !== undefined) this.#awaited.clear();
    const textDocument = { uri: uriOf(file), version: ++this.#edition };
    if (text === undefined) {
      this.#open.delete(file);
      return this.server.notify("textDocument/didClose", { textDocument });
    }
    this.#open.set(file, text);
    if (before !== undefined) {
      const change = { textDocument, contentChanges: [{ text }] };
      return this.server.notify("textDocument/didChange", change);
    }
    const opened = { textDocument: { ...textDocument, languageId: "python", text } };
    return this.server.notify("textDocument/didOpen", opened);
  }

  /** Sends the requests for these open files, so that the server works while the caller is busy. */
  async askAhead(files: readonly string[]): Promise<void> {
    const [first] = files;
    if (!first) return;
    // It answers this only once it has its settings, for which it needs us to listen.
    await this.server.request("textDocument/documentSymbol", {
      textDocument: { uri: uriOf(first) },
    });
    for (const file of files) this.#ask(file);
    await this.server.notify("$/setTrace", { value: "off" }); // sent once those before it are
  }

  async reportOn(file: string): Promise<Report> {
    const report = await this.#ask(file);
    this.#awaited.delete(file);
    return report;
  }

  /** An open file is read again by the next check; news of the others clears the import cache. */
  async refresh(files: readonly string[]): Promise<void> {
    const changes = files
      .filter((file) => !this.#open.has(file) || !existsSync(file))
      .map((file) => ({
        uri: uriOf(file),
        type: existsSync(file) ? FILE_EVENT.created : FILE_EVENT.deleted,
      }));
    if (changes.length) await this.server.notify("workspace/didChangeWatchedFiles", { changes });
  }

  #ask(file: string): Promise<Report> {
    const params = { textDocument: { uri: uriOf(file) } };
    const report =
      this.#awaited.get(file) ?? this.server.request<Report>("textDocument/diagnostic", params);
    report.catch(() => {}); // whoever collects it hears of the fault
    this.#awaited.set(file, report);
    return report;
  }
}
