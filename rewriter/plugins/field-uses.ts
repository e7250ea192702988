/** Decides whether annotating a variable in a class body leaves the class as it is. */
import { cached } from "../python/memoize.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Assignment, ClassDef } from "../python/source/syntax.ts";
import type { ClassInfo } from "../python/symbols/classes.ts";
import { statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Scopes } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { Chain } from "./chain.ts";
import type { FullNames } from "./full-names.ts";
import type { CallContext, Field, FieldUse } from "./interface.ts";

export class FieldUses {
  readonly #symbols: Symbols;
  readonly #chain: Chain;
  readonly #fullNames: FullNames;
  readonly #context: CallContext;
  readonly #fields = new WeakMap<ClassDef, Map<Assignment, Field>>();

  constructor(symbols: Symbols, chain: Chain, fullNames: FullNames, context: CallContext) {
    this.#symbols = symbols;
    this.#chain = chain;
    this.#fullNames = fullNames;
    this.#context = context;
  }

  /** Every decorator and base must allow it. One that neither we nor a plugin can read does not. */
  of(module: SourceModule, scopes: Scopes, def: ClassDef, statement: Assignment): FieldUse {
    const all = cached(this.#fields, def, () => this.#fieldsOf(module, [...scopes, def], def));
    const field = all.get(statement);
    if (!field) return "never";
    const context = () => ({ ...this.#context, field, fields: [...all.values()] });
    const ask = (names: readonly string[]) => this.#chain.ask("fieldHook", names, context);
    const isPlain = () => this.#hasPlainAncestry(`${module.name}:${def.qualname}`, ask);
    const answers = this.#fullNames
      .ofMakers(module, scopes, def)
      .map(
        (names, index) =>
          ask(names) ?? (index >= def.decorators.length && isPlain() ? "free" : "never"),
      );
    if (answers.includes("never")) return "never";
    return answers.includes("wanted") ? "wanted" : "free";
  }

  #hasPlainAncestry(
    name: string,
    ask: (names: readonly string[]) => FieldUse | undefined,
  ): boolean {
    const { classes } = this.#symbols;
    const isPlain = ({ module, scopes, def }: ClassInfo) => {
      if (!def) return true;
      const metaclass = def.arguments.find((argument) => argument.name === "metaclass");
      const names =
        metaclass && this.#fullNames.ofExpr(module, scopes.slice(0, -1), metaclass.value);
      if (names && names[0] !== "abc.ABCMeta" && ask(names) !== "free") return false;
      const text = module.text.slice(def.start, def.end);
      return !/dataclass_transform/.test(text) && !/def __init_subclass__/.test(text);
    };
    return (
      classes.isKnown(name) &&
      classes.lineage(name).every((ancestor) => {
        const info = classes.info(ancestor);
        return info !== undefined && isPlain(info);
      })
    );
  }

  #fieldsOf(module: SourceModule, scopes: Scopes, def: ClassDef): Map<Assignment, Field> {
    const fields = new Map<Assignment, Field>();
    for (const statement of statementsIn(def.body)) {
      if (statement.kind !== "assign") continue;
      const { targets, annotation, value } = statement;
      if (targets[0]?.kind !== "name") continue;
      const written = annotation && module.text.slice(annotation.start, annotation.end);
      const call = value?.kind === "call" && {
        names: this.#fullNames.ofExpr(module, scopes, value),
        keywords: value.arguments.flatMap(({ name }) => name ?? []),
      };
      fields.set(statement, {
        name: targets[0].id,
        isAnnotated: annotation?.form === "inline" && !/\bClassVar\b/.test(written ?? ""),
        ...(call && { call }),
      });
    }

    return fields;
  }
}
