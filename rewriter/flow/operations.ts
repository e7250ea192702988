import { cached } from "../python/memoize.ts";
import type { Classes } from "../python/symbols/classes.ts";
import { admits, nominal } from "../types/subtyping.ts";
import {
  builtin,
  isInstanceOf,
  keyOf,
  membersOf,
  type Term,
  UNKNOWN,
  union,
} from "../types/term.ts";
import { alternatives, isUnknown } from "../types/transform.ts";
import { resolveCall } from "./argument-binding.ts";
import type { Members } from "./members.ts";
import type { Signature } from "./typed.ts";

const OPERATOR_METHODS: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "@": "matmul",
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "lshift",
  ">>": "rshift",
};

export function operatorMethod(operator: string, side: "" | "r" = ""): string {
  return `__${side}${OPERATOR_METHODS[operator]}__`;
}

/** The results of Python's operators and protocols, by the special methods behind them. */
export class Operations {
  readonly #members: Members;
  readonly #classes: Classes;
  /** By the signatures of a library's method, which `Members` keeps, and then by the arguments. */
  readonly #results = new WeakMap<object, Map<string, Term>>();

  constructor(members: Members, classes: Classes) {
    this.#members = members;
    this.#classes = classes;
  }

  /** Applies `each` to every alternative that is known and not `None`. */
  #over(term: Term, each: (member: Term) => Term): Term {
    const members = alternatives(term).filter((member) => member.kind !== "none");
    return members.length
      ? union(members.map((member) => (member.kind === "any" ? member : each(member))))
      : UNKNOWN;
  }

  method(receiver: Term, name: string, ...args: readonly Term[]): Term {
    return this.#over(receiver, (member) => {
      const signatures = this.#members.ofType(member, name).signatures?.() ?? [];
      const work = () => this.#resultOf(signatures, name, args);
      if (!signatures.length || signatures.some(({ resultNode }) => resultNode)) return work();
      const known = cached(this.#results, signatures, () => new Map<string, Term>());
      return cached(known, args.map(keyOf).join(" "), work);
    });
  }

  #resultOf(signatures: readonly Signature[], name: string, args: readonly Term[]): Term {
    const given = args.map((type) => ({ value: { type } }));
    const { result, pairs } = resolveCall(this.#classes, signatures, given);
    const isArithmetic = !name.endsWith("item__");
    const refuses =
      isArithmetic &&
      pairs.some(([{ value }, p]) => !p.node && !admits(this.#classes, p.type, value.type));
    return refuses ? UNKNOWN : result;
  }

  #argumentAs(member: Term, ancestor: string): Term | undefined {
    const actual = nominal(member);
    const isForeign =
      actual && this.#classes.ownerOf(actual.name, "__iter__")?.module.origin !== "project";
    return isForeign ? this.#classes.upcast(actual, ancestor)?.args[0] : undefined;
  }

  element(iterable: Term, isAsync = false): Term {
    const [ancestor, start, next] = isAsync
      ? ["typing:AsyncIterable", "__aiter__", "__anext__"]
      : ["typing:Iterable", "__iter__", "__next__"];
    const element = this.#over(iterable, (member) => {
      const direct = this.#argumentAs(member, ancestor);
      if (direct) return direct;
      const stepped = this.method(this.method(member, start), next);
      return isAsync ? this.awaited(stepped) : stepped;
    });
    return element.kind === "never" ? UNKNOWN : element;
  }

  awaited(awaitable: Term): Term {
    return this.#over(
      awaitable,
      (member) => this.#argumentAs(member, "typing:Awaitable") ?? UNKNOWN,
    );
  }

  /** The items that unpacking into `count` targets gives. */
  unpacked(term: Term, count: number): Term[] {
    return Array.from({ length: count }, (_, index) =>
      this.#over(term, (member) => {
        const items = this.#itemsOf(member);
        return (items?.length === count && items[index]) || this.element(member);
      }),
    );
  }

  #itemsOf(term: Term): readonly Term[] | undefined {
    if (term.kind === "tuple") return term.items;
    const name = nominal(term)?.name;
    return name === undefined ? undefined : this.#classes.tupleItems(name);
  }

  item(container: Term, index: Term, constant: string | undefined): Term {
    const item = this.#over(container, (member) => {
      if (member.kind === "class") {
        const isEnum = this.#classes.lineage(nominal(member.of)?.name ?? "").includes("enum:Enum");
        return isEnum ? member.of : member;
      }
      const position = isInstanceOf(index, "builtins:int") ? Number(constant) : Number.NaN;
      const positional = Number.isInteger(position)
        ? this.#itemsOf(member)?.at(position)
        : undefined;
      return (
        positional ?? this.#field(member, constant) ?? this.method(member, "__getitem__", index)
      );
    });
    return item.kind === "never" ? UNKNOWN : item;
  }

  #field(term: Term, key: string | undefined): Term | undefined {
    if (term.kind === "record") return term.fields.find(([name]) => name === key)?.[1];
    if (term.kind !== "instance" || !this.#classes.isTypedDict(term.name)) return undefined;
    const fields = this.#classes.lineage(term.name).flatMap((name) => {
      const info = this.#classes.info(name);
      return info ? this.#classes.fields(info) : [];
    });
    return fields.find(([name]) => name === key)?.[1] ?? UNKNOWN;
  }

  binary(operator: string, left: Term, right: Term): Term {
    if (operator === "+" && left.kind === "tuple" && right.kind === "tuple") {
      return { kind: "tuple", items: [...left.items, ...right.items] };
    }
    if (
      isUnknown(left) &&
      operator === "+" &&
      (isInstanceOf(right, "builtins:str") || isInstanceOf(right, "builtins:bytes"))
    ) {
      return right;
    }
    return this.#over(left, (member) => {
      const isNumber = ["int", "float", "bool"].some((name) =>
        isInstanceOf(member, `builtins:${name}`),
      );
      const open = isNumber && membersOf(right).find(({ kind }) => kind === "any");
      if (open) return open;
      const direct = this.method(member, operatorMethod(operator), right);
      return isUnknown(direct) ? this.method(right, operatorMethod(operator, "r"), member) : direct;
    });
  }

  unary(operator: string, operand: Term): Term {
    if (operator === "not") return builtin("bool");
    return this.method(
      operand,
      operator === "-" ? "__neg__" : operator === "+" ? "__pos__" : "__invert__",
    );
  }
}

export function isHashTable(type: Term): boolean {
  return alternatives(type).every(
    (each) =>
      each.kind === "instance" && /^builtins:(dict|set)$|^collections:(?!deque)/.test(each.name),
  );
}
