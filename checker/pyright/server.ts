/** The language server protocol, as far as we speak it to pyright. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  type MessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-jsonrpc/node";
import { Failure } from "../../messages/message.ts";
import type { CheckerOptions } from "../checker.ts";
import { message } from "../messages.ts";
import { type Child, inTime, quoted, startChild } from "../process.ts";

const LOG_ERROR = 1;
/** Room for short-lived objects: pyright otherwise spends a third of its time collecting them. */
const NODE_FLAGS = ["--max-semi-space-size=64"];

export function uriOf(file: string): string {
  return pathToFileURL(file).href;
}

export class LanguageServer {
  readonly #child: Child;
  readonly #connection: MessageConnection;
  readonly #timeout: number | undefined;
  readonly #ready: Promise<unknown>;
  #loggedErrors: string[] = [];
  /** The first fault explains all later ones. */
  #failure: Failure | undefined;

  constructor(options: CheckerOptions, extraPaths: readonly string[]) {
    const script = join(options.pyrightFolder, "langserver.index.js");
    this.#timeout = options.timeout;
    this.#child = startChild([process.execPath, ...NODE_FLAGS, script, "--stdio"], options.root);
    this.#connection = createMessageConnection(
      new StreamMessageReader(this.#child.process.stdout),
      new StreamMessageWriter(this.#child.process.stdin),
    );
    const python = { pythonPath: options.python, analysis: { autoSearchPaths: true, extraPaths } };
    this.#connection.onRequest((method, params) => {
      if (method !== "workspace/configuration") return null;
      const { items } = params as { items: { section?: string }[] };
      return items.map(({ section }) => (section === "python" ? python : null));
    });
    this.#connection.onNotification(
      "window/logMessage",
      (log: { type: number; message: string }) => {
        if (log.type === LOG_ERROR) this.#loggedErrors.push(log.message);
      },
    );
    this.#connection.listen();
    this.#ready = this.#initialize(options.root);
    this.#ready.catch(() => {}); // the first request reports it
  }

  async notify(method: string, params: object): Promise<void> {
    await this.#ready;
    await this.#answer(() => this.#connection.sendNotification(method, params));
  }

  async request<Result>(method: string, params: object): Promise<Result> {
    await this.#ready;
    return this.#answer(() => this.#connection.sendRequest<Result>(method, params));
  }

  /** The errors that the server has logged since the last call. */
  takeLoggedErrors(): string[] {
    const errors = this.#loggedErrors;
    this.#loggedErrors = [];
    return errors;
  }

  async close(): Promise<void> {
    this.#connection.dispose();
    await this.#child.stop();
  }

  async #initialize(root: string): Promise<void> {
    const params = {
      processId: process.pid,
      rootUri: uriOf(root),
      workspaceFolders: [{ uri: uriOf(root), name: "project" }],
      locale: "en", // hints are read from the wording of its messages
      capabilities: {
        workspace: { configuration: true },
        // With this, pyright checks a file only when asked for its diagnostics.
        textDocument: { diagnostic: { dynamicRegistration: true } },
      },
    };
    await this.#answer(() => this.#connection.sendRequest("initialize", params));
    await this.#answer(() => this.#connection.sendNotification("initialized", {}));
  }

  async #answer<Result>(send: () => Promise<Result>): Promise<Result> {
    if (this.#failure) throw this.#failure;
    let fault = "";
    const answered = Promise.resolve()
      .then(send)
      .then(
        (result) => ({ result }),
        async (error: Error) => {
          fault = error.message;
          await this.#child.stop();
        },
      );
    const ended = this.#child.ended.then(() => undefined);
    const first = Promise.race([answered, ended]);
    const outcome = await inTime("pyright", this.#child, first, this.#timeout).catch((late) => {
      this.#failure = late;
    });
    if (outcome) return outcome.result;
    const { cause, stderr } = await this.#child.ended;
    const words = quoted([stderr, ...this.#loggedErrors, fault].join("\n"));
    this.#failure ??= new Failure(
      message("checker-failed", `pyright stopped with ${cause}${words}`),
    );
    throw this.#failure;
  }
}
