import type { PageCounts, PageStatus } from "./data.ts";
import { element } from "./dom.ts";

export const STATUS_NAMES: Readonly<Record<PageStatus, string>> = {
  annotated: "Annotated",
  ready: "Ready",
  withheld: "Withheld",
  neverRun: "Never run",
  skipped: "Skipped",
};

export const STATUSES = Object.keys(STATUS_NAMES) as PageStatus[];

export function share(part: number, { slots }: PageCounts): number {
  return slots === 0 ? 1 : part / slots;
}

/** Rounded down, so that only all of them make 100%. */
export function percent(part: number, { slots }: PageCounts): string {
  return `${slots === 0 ? 100 : Math.floor((100 * part) / slots)}%`;
}

export function bar(counts: PageCounts): HTMLElement {
  const present = STATUSES.filter((status) => counts[status] > 0);
  const label = present.map((status) => `${STATUS_NAMES[status]}: ${counts[status]}`).join(", ");
  const parts = present.map((status) => {
    const part = element("span", { class: status });
    part.style.flexGrow = String(counts[status]);
    return part;
  });
  return element("div", { class: "bar", role: "img", "aria-label": label, title: label }, parts);
}

export function legend(counts: PageCounts): HTMLElement {
  const items = STATUSES.map((status) =>
    element(
      "li",
      { class: counts[status] ? status : `${status} none` },
      element("b", {}, counts[status].toLocaleString("en-US")),
      ` ${STATUS_NAMES[status].toLowerCase()}`,
    ),
  );
  return element("ul", { class: "legend" }, items);
}
