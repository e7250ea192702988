/** The side panel: why a slot has the type that it has. */
import { STATUS_NAMES } from "./counts.ts";
import type { PageSlot } from "./data.ts";
import { type Child, element } from "./dom.ts";

const code = (text: string) => element("code", {}, text);
const quiet = (...children: Child[]) => element("p", { class: "quiet" }, children);

function section(title: string, items: readonly (readonly Child[])[]): Child {
  const list = element(
    "ul",
    {},
    items.map((item) => element("li", {}, item)),
  );
  return items.length > 0 && element("section", {}, element("h3", {}, title), list);
}

function seenValue({ type, how, test, caller }: PageSlot["seen"][number]): Child[] {
  return [
    code(type),
    element("span", { class: "quiet" }, how === "refused" ? " in a call that raised" : ` ${how}`),
    test && quiet("in ", code(test)),
    caller && quiet("from ", code(`${caller.path}:${caller.line}`)),
  ];
}

export function evidence(slot: PageSlot): Child[] {
  const type = slot.type ?? slot.existing;
  const reason = slot.rejected.length === 0 && slot.reason;
  return [
    element("span", { class: `badge ${slot.status}` }, STATUS_NAMES[slot.status]),
    element("h2", {}, slot.slot),
    type && element("p", { class: "type" }, code(type)),
    slot.type && slot.existing && quiet("In place of ", code(slot.existing)),
    slot.rule &&
      quiet(
        "Chosen by the rule ",
        code(slot.rule),
        slot.basis === "source" && ", from the source alone",
      ),
    slot.grade &&
      element(
        "p",
        { class: "grade" },
        "Graded ",
        element("b", {}, slot.grade),
        slot.gradeReason && `, as ${slot.gradeReason}`,
      ),
    reason && element("p", {}, reason.text),
    section("Seen", slot.seen.map(seenValue)),
    section(
      "Rejected",
      slot.rejected.map((it) => [
        code(it.type),
        element("p", { class: "complaint" }, it.reason.text),
      ]),
    ),
    section("Next step", slot.reason ? [[slot.reason.next]] : []),
    section(
      "Runners-up",
      slot.alternatives.map((it) => [
        code(it.type),
        element("span", { class: "quiet" }, ` ${it.rule}`),
      ]),
    ),
  ];
}
