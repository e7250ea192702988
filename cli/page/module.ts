/** The second screen: one module's source beside the evidence for the slot in focus. */
import { bar, legend } from "./counts.ts";
import type { PageData, PageModule } from "./data.ts";
import { button, element, moveFocus, type View } from "./dom.ts";
import { evidence } from "./evidence.ts";
import { linkTo } from "./overview.ts";
import { listing } from "./source.ts";

function copyable(command: string): HTMLElement {
  const text = element("code", {}, command);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(text);
    await navigator.clipboard.writeText(command);
    copy.textContent = "Copied";
  });
  return element("div", { class: "command" }, text, copy);
}

export function moduleView(data: PageData, module: PageModule): View {
  const { content: source, marks } = listing(module);
  const panel = element(
    "aside",
    { class: "card", "aria-label": "Evidence", "aria-live": "polite" },
    element("p", { class: "quiet" }, "Choose a marked type or name to see its evidence."),
  );
  let current: HTMLElement | undefined;
  for (const { slot, node } of marks) {
    const show = () => {
      current?.removeAttribute("aria-current");
      current = node;
      node.setAttribute("aria-current", "true");
      panel.replaceChildren(element("div", {}, evidence(slot)));
    };
    node.addEventListener("focus", show);
    // Safari gives a button no focus when it is clicked.
    node.addEventListener("click", show);
  }
  const step = (by: 1 | -1, isWanted: (status: string) => boolean) => () => {
    const stops = marks.filter(({ slot, node }) => isWanted(slot.status) || node === current);
    moveFocus(
      stops.map(({ node }) => node),
      by,
      current,
    );
  };
  const visit = (by: number) => () => {
    const neighbour = data.modules[data.modules.indexOf(module) + by];
    if (neighbour) location.hash = linkTo(neighbour);
  };
  const content = element(
    "div",
    { class: "module" },
    element(
      "div",
      { class: "row" },
      element("h1", {}, module.path),
      module.counts.ready > 0 && copyable(module.command),
    ),
    bar(module.counts),
    legend(module.counts),
    element("div", { class: "columns" }, source, panel),
  );
  return {
    title: `${module.path} · ${data.project}`,
    content,
    keys: {
      j: step(1, (status) => status !== "annotated"),
      k: step(-1, (status) => status !== "annotated"),
      w: step(1, (status) => status === "withheld"),
      "]": visit(1),
      "[": visit(-1),
      u: () => location.assign("#"),
    },
    hints: [
      ["j k", "next and previous slot"],
      ["w", "next withheld"],
      ["[ ]", "other modules"],
      ["u", "all modules"],
    ],
  };
}
