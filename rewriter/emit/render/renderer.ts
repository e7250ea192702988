/** Terms to text, for one set of annotations of one module. */
import type { Message } from "../../../messages/message.ts";
import { atLeast, type PythonVersion } from "../../../project/settings.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { showType } from "../../types/show.ts";
import { keyOf, type Term, type TypeVariable } from "../../types/term.ts";
import type { Addition } from "./additions.ts";
import type { RenderContext } from "./context.ts";
import { Definitions } from "./definitions.ts";
import { ExistingNames } from "./existing-names.ts";
import { FileStyle } from "./file-style.ts";
import { FreeNames } from "./free-names.ts";
import { Importer, type ModuleFacts } from "./importer.ts";
import { Refusal } from "./messages.ts";
import { hasFuture, type Place } from "./place.ts";
import { preambleOf } from "./preamble.ts";
import { Speller, type SpellerHost, unresolved } from "./speller.ts";
import { Capability, Evaluation, plainText } from "./spelling.ts";

export interface Rendered {
  readonly text: string;
  /** Imports and definitions, each after those that it needs. Equal ones are the same object. */
  readonly additions: readonly Addition[];
  /** Without `from __future__ import annotations`, some of it needs or would need quotes. */
  readonly isDeferred: boolean;
}

export interface Refused {
  readonly reason: Message;
}

export function readModule(
  context: RenderContext,
  module: SourceModule,
  version: PythonVersion,
): ModuleFacts {
  const fileStyle = new FileStyle(module, context);
  const existing = new ExistingNames(context, module);
  const freeNames = new FreeNames(context, module);
  return {
    context,
    module,
    version: module.isPython2 ? [2, 7] : version,
    fileStyle,
    existing,
    freeNames,
  };
}

export class Renderer {
  readonly #host: SpellerHost;
  readonly #definitions: Definitions;
  readonly #evaluation: Evaluation;
  #bracketed: ReadonlyMap<string, string> = new Map();

  /** `addsFuture`: the module will have `from __future__ import annotations` if it is needed. */
  constructor(facts: ModuleFacts, addsFuture = false) {
    const { module, version, fileStyle } = facts;
    this.#host = {
      facts,
      importer: new Importer(facts),
      isLazy: addsFuture || module.isStub || hasFuture(module, "annotations"),
      define: (term, place, needs) => {
        const text = this.#bracketed.get(keyOf(term));
        return text
          ? { kind: "name", text, capability: Capability.operand }
          : this.#definitions.name(term, place, needs);
      },
    };
    this.#definitions = new Definitions(this.#host);
    this.#evaluation = new Evaluation(atLeast(version, 3, 10), fileStyle.quote);
  }

  /** `bracketed` gives the names of new variables that PEP 695 brackets declare, by their keys. */
  render(
    term: Term,
    place: Place,
    bracketed: ReadonlyMap<string, string> = new Map(),
  ): Rendered | Refused {
    this.#bracketed = bracketed;
    return this.#attempt(() => {
      const speller = new Speller(this.#host, place);
      const spelling = speller.spell(term);
      const { quote } = this.#host.facts.fileStyle;
      const unevaluablePart = this.#evaluation.unevaluablePart(spelling);
      if (unevaluablePart && place.mustResolve) throw unresolved(plainText(unevaluablePart, quote));
      const text =
        unevaluablePart && place.isEvaluated
          ? this.#evaluation.text(spelling)
          : plainText(spelling, quote);
      if (text === undefined)
        throw new Refusal("type-not-writable", `${showType(term)} cannot be quoted.`);
      return { text, additions: [...speller.needs], isDeferred: unevaluablePart !== undefined };
    });
  }

  /** A variable as PEP 695 brackets declare it. Python evaluates its bound only on request. */
  declaration(variable: TypeVariable, name: string, place: Place): Rendered | Refused {
    const limits = variable.bound ? [variable.bound] : (variable.constraints ?? []);
    const parts: Rendered[] = [];
    for (const limit of limits) {
      const part = this.render(limit, { ...place, isEvaluated: false });
      if ("reason" in part) return part;
      parts.push(part);
    }
    const list = parts.map(({ text }) => text).join(", ");
    const suffix = list && (variable.bound ? `: ${list}` : `: (${list})`);
    const text = variable.form === "ParamSpec" ? `**${name}` : name + suffix;
    return { text, additions: parts.flatMap(({ additions }) => additions), isDeferred: false };
  }

  /** The test for a new block of imports that only checkers follow. */
  checkerTest(): Pick<Rendered, "text" | "additions"> {
    const { module, freeNames } = this.#host.facts;
    const offset = preambleOf(module).lastImport?.end ?? 0;
    const test = this.#attempt(() => {
      const speller = new Speller(this.#host, {
        scopes: [],
        offset,
        isEvaluated: true,
        mustResolve: true,
      });
      return { text: speller.typing("TYPE_CHECKING").text, additions: [...speller.needs] };
    });
    if (!("reason" in test)) return test;
    // Where `typing` may be missing, checkers still know these names.
    const name = ["TYPE_CHECKING", "MYPY"].find((it) => freeNames.has(it));
    if (!name) return { text: "False", additions: [] };
    return {
      text: name,
      additions: [{ kind: "definition", name, lines: [`${name} = False`], forCheckers: false }],
    };
  }

  /** Gives back the names that a refused annotation had claimed. */
  #attempt<Result>(work: () => Result): Result | Refused {
    const tables = [this.#host.importer.claimed, this.#definitions.known];
    const sizes = tables.map(({ size }) => size);
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      tables.forEach((table, index) => {
        for (const key of [...table.keys()].slice(sizes[index])) table.delete(key);
      });
      return { reason: error.reason };
    }
  }
}
