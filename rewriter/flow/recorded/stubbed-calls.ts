/**
 * A test that has stubbed a method out can pass anything through its caller: `view.post("request")`.
 * Such a call shows by an argument that the body hands on without fail, and that never arrived.
 */

import type { Call, Observations, Value } from "../../../collector/observations.ts";
import { isTestPath } from "../../../project/test-files.ts";
import { receiverOf } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { FunctionInScope } from "../../python/source/walk.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { own, type Recordings } from "./recordings.ts";

interface Forwarding {
  readonly parameter: string;
  readonly method: string;
  readonly position: number;
  readonly keyword?: string;
}

/** The parameters that the body gives to `self.method(...)` before any branch could leave it. */
function forwardingsIn({ def, scopes }: FunctionInScope): Forwarding[] {
  const receiver = receiverOf(def, scopes)?.name;
  const found: Forwarding[] = [];
  for (const statement of receiver && !def.isGenerator ? def.body : []) {
    if (
      statement.kind !== "expression" &&
      statement.kind !== "return" &&
      statement.kind !== "assign"
    )
      break;
    const call = statement.value?.kind === "await" ? statement.value.value : statement.value;
    if (
      call?.kind === "call" &&
      call.callee.kind === "attribute" &&
      dottedName(call.callee.value) === receiver
    ) {
      const method = call.callee.name;
      for (const [position, { name: keyword, star, value }] of call.arguments.entries()) {
        if (star) break;
        if (value.kind === "name") found.push({ parameter: value.id, method, position, keyword });
      }
    }
    const rebound = statement.kind === "assign" ? statement.targets : [];
    if (
      rebound.some(
        (target) =>
          def.parameters.some(({ name }) => name === dottedName(target)) || target.kind === "tuple",
      )
    )
      break;
  }
  return found;
}

function isPlainData(value: Value): value is Value & { kind: "object" } {
  return value.kind === "object" && /^builtins:(str|int|bytes|NoneType|object)$/.test(value.class);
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
    const forwardings = calls.length ? forwardingsIn(scoped) : [];
    const receiver = scoped.def.parameters[0]?.name ?? "";
    const isStubbed = (call: Call) =>
      call.outcome.kind === "returned" &&
      !!call.witness.caller &&
      isTestPath(call.witness.caller.path) &&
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
    { method, position, keyword }: Forwarding,
  ): boolean {
    if (receiver?.kind !== "object" || !value || !isPlainData(value)) return false;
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
