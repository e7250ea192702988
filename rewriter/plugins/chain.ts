/** Asks the plugins in turn; the first answer wins. */
import { Failure } from "../../messages/message.ts";
import { keyOf, type Term } from "../types/term.ts";
import type { Hook, Plugin } from "./interface.ts";
import { message } from "./messages.ts";

export interface NamedPlugin {
  readonly name: string;
  readonly plugin: Plugin;
}

export function brokenPlugin(name: string, what: string, next?: string): Failure {
  const text = `The plugin ${name} ${what.replace(/\.?$/, ".")}`;
  return new Failure(message("plugin-broken", text, next ? { next } : {}));
}

const isTerm = (answer: unknown) =>
  typeof Object(answer).kind === "string" && typeof keyOf(answer as Term) === "string";

const isUse = (answer: unknown) =>
  ["none", "reads", "acts", "forbids"].includes(Object(answer).effect);

/** Plugins are plain JavaScript, so their answers are checked. */
const IS_ANSWER: Readonly<Record<keyof Plugin, (answer: unknown) => boolean>> = {
  typeHook: isTerm,
  importName: (answer) => typeof answer === "string" && /^[^:\s]+:[^:\s]+$/.test(answer),
  candidateHook: (answer) => Array.isArray(answer) && answer.every(isTerm),
  annotationHook: isUse,
  packageHook: isUse,
  fieldHook: (answer) => answer === "never" || answer === "free" || answer === "wanted",
};

export const HOOK_NAMES = Object.keys(IS_ANSWER);

type HookName = Exclude<keyof Plugin, "importName">;
type HookOf<Name extends HookName> = NonNullable<ReturnType<NonNullable<Plugin[Name]>>>;
type ContextOf<Name extends HookName> = Parameters<HookOf<Name>>[0];
type AnswerOf<Name extends HookName> = ReturnType<HookOf<Name>>;

export class Chain {
  readonly #plugins: readonly NamedPlugin[];

  constructor(plugins: readonly NamedPlugin[]) {
    this.#plugins = plugins;
  }

  /** `names` are the spellings of one thing, the most specific first. */
  ask<Name extends HookName>(
    hookName: Name,
    names: readonly string[],
    context: () => ContextOf<Name>,
  ): AnswerOf<Name> | undefined {
    return this.#first(hookName, names, (plugin, name) => {
      const hook = plugin[hookName]?.(name) as Hook<ContextOf<Name>, AnswerOf<Name>> | undefined;
      return hook ? hook(context()) : undefined;
    });
  }

  importName(names: readonly string[]): string | undefined {
    return this.#first("importName", names, (plugin, name) => plugin.importName?.(name));
  }

  #first<Answer>(
    hookName: keyof Plugin,
    names: readonly string[],
    question: (plugin: Plugin, name: string) => Answer | undefined,
  ): Answer | undefined {
    for (const { name: pluginName, plugin } of this.#plugins) {
      for (const name of plugin[hookName] ? names : []) {
        try {
          const answer = question(plugin, name);
          if (answer === undefined || answer === null) continue;
          if (IS_ANSWER[hookName](answer)) return answer;
          throw new TypeError(`${JSON.stringify(answer)} is not an answer to it`);
        } catch (error) {
          throw brokenPlugin(pluginName, `failed in ${hookName} for ${name}: ${String(error)}`);
        }
      }
    }
    return undefined;
  }
}
