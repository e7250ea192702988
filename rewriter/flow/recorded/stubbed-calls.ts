/**
 * A test that has stubbed a method out can pass anything through its caller: `view.post("request")`.
 * Such a call shows by an argument that the body hands on without fail, and that never arrived.
 */

import type { Call, Observations, Value } from "../../../collector/observations.ts";
import { isTestPath } from "../../../project/test-files.ts";
import { receiverOf } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Stmt } from "../../python/source/syntax.ts";
import { exprsOf, type FunctionInScope } from "../../python/source/walk.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { expressionsIn } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { own, type Recordings } from "./recordings.ts";

interface Forwarding {
  readonly parameter: string;
  readonly method: string;
  readonly position: number;
  readonly keyword?: string;
  /** No branch could leave the body before it. */
  readonly isCertain: boolean;
}

/** The parameters that the body gives to `self.method(...)`: without fail, or as their only use. */
function forwardingsIn({ def, scopes }: FunctionInScope): Forwarding[] {
  const receiver = receiverOf(def, scopes)?.name;
  if (!receiver || def.isGenerator || def.parameters.length < 2) return [];
  const isStraight = ({ kind }: Stmt) =>
    kind === "expression" || kind === "return" || kind === "assign";
  const branch = def.body.findIndex((statement) => !isStraight(statement));
  const certain = (branch < 0 ? def.body : def.body.slice(0, branch))
    .flatMap(exprsOf)
    .map((expr) => (expr.kind === "await" ? expr.value : expr));
  const expressions = expressionsIn(def);
  return expressions.flatMap((call) => {
    if (
      call.kind !== "call" ||
      call.callee.kind !== "attribute" ||
      dottedName(call.callee.value) !== receiver
    )
      return [];
    const method = call.callee.name;
    return call.arguments.flatMap(({ name: keyword, value }, position) => {
      if (value.kind !== "name" || call.arguments.slice(0, position + 1).some(({ star }) => star))
        return [];
      const mentions = expressions.filter((it) => it.kind === "name" && it.id === value.id);
      const isCertain = certain.includes(call) && mentions[0] === value;
      return isCertain || mentions.length === 1
        ? [{ parameter: value.id, method, position, keyword, isCertain }]
        : [];
    });
  });
}

/** What a test writes where any value will do. */
function isPlainData(value: Value): value is Value & { kind: "object" } {
  if (value.kind !== "object") return false;
  const isEmpty =
    /^builtins:(dict|list)$/.test(value.class) && !value.contents?.some(({ length }) => length);
  return isEmpty || /^builtins:(str|int|bytes|NoneType|object)$/.test(value.class);
}

function isFromTest({ witness: { caller } }: Call): boolean {
  return !!caller && isTestPath(caller.path);
}

export class StubbedCalls {
  readonly #symbols: Symbols;
  readonly #observations: Observations;
  readonly #recordingsOf: (module: SourceModule) => Recordings;

  constructor(
    symbols: Symbols,
    observations: Observations,
    recordingsOf: (module: SourceModule) => Recordings,
  ) {
    this.#symbols = symbols;
    this.#observations = observations;
    this.#recordingsOf = recordingsOf;
  }

  /** The function's recorded calls, less those that went into a stub. */
  realCalls(module: SourceModule, scoped: FunctionInScope): readonly Call[] {
    const calls = this.#recordingsOf(module).calls(scoped.def);
    const forwardings = calls.some(isFromTest) ? forwardingsIn(scoped) : [];
    const receiver = scoped.def.parameters[0]?.name ?? "";
    const isStubbed = (call: Call) =>
      call.outcome.kind === "returned" &&
      isFromTest(call) &&
      forwardings.some((each) =>
        this.#neverArrived(
          own(call.arguments, receiver)[0],
          own(call.arguments, each.parameter)[0],
          each,
        ),
      );
    return forwardings.length ? calls.filter((call) => !isStubbed(call)) : calls;
  }

  #neverArrived(
    receiver: Value | undefined,
    value: Value | undefined,
    { method, position, keyword, isCertain }: Forwarding,
  ): boolean {
    if (receiver?.kind !== "object" || !value || !isPlainData(value)) return false;
    // Behind a branch, it takes a test's own subclass to make a stub likely.
    const isTestsOwn = this.#observations.class(receiver.class)?.origin === "test";
    if (!isCertain && (!isTestsOwn || value.class === "builtins:NoneType")) return false;
    const { classes } = this.#symbols;
    const ids = [receiver.class, ...(this.#observations.class(receiver.class)?.ancestors ?? [])];
    const [site] = ids.flatMap((id) => {
      const info = this.#observations.class(id)?.origin === "test" ? undefined : classes.info(id);
      return (info && classes.ownMember(info, method)?.site) ?? [];
    });
    const def = site?.binding.kind === "function" ? site.binding.defs.at(-1) : undefined;
    if (site?.module.origin !== "project" || !def || def.decorators.length || def.isGenerator)
      return false;
    const parameter = def.parameters.find(({ name }, index) =>
      keyword ? name === keyword : index === position + 1,
    );
    if (
      !parameter ||
      parameter.kind.endsWith("star") ||
      this.#recordingsOf(site.module).changed(def)
    )
      return false;
    const arrived = this.#recordingsOf(site.module)
      .calls(def)
      .flatMap((call) => own(call.arguments, parameter.name));
    return !arrived.some(
      (each) => each.kind === "unknown" || (each.kind === "object" && each.class === value.class),
    );
  }
}
