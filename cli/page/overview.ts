/** The first screen: totals, where to start, and every module in a sortable table. */
import { bar, legend, percent, STATUS_NAMES, STATUSES, share } from "./counts.ts";
import type { PageData, PageModule } from "./data.ts";
import { button, type Child, element, moveFocus, type View } from "./dom.ts";

interface Column {
  readonly name: string;
  value(module: PageModule): number | string;
  cell?(module: PageModule): Child;
}

export function linkTo({ path }: PageModule): string {
  return `#${encodeURIComponent(path).replaceAll("%2F", "/")}`;
}

const COLUMNS: readonly Column[] = [
  {
    name: "Module",
    value: ({ path }) => path,
    cell: (module) => element("a", { href: linkTo(module) }, module.path),
  },
  { name: "Imported by", value: ({ importedBy }) => importedBy },
  { name: "Slots", value: ({ counts }) => counts.slots },
  ...STATUSES.map(
    (status): Column => ({ name: STATUS_NAMES[status], value: ({ counts }) => counts[status] }),
  ),
  {
    name: "Coverage",
    value: ({ counts }) => share(counts.annotated, counts) + share(counts.ready, counts) / 1e6,
    cell: ({ counts }) =>
      element(
        "div",
        { class: "coverage" },
        bar(counts),
        element("span", {}, percent(counts.annotated, counts)),
      ),
  },
];

function row(module: PageModule): HTMLTableRowElement {
  const cells = COLUMNS.map(({ value, cell }) =>
    element(
      "td",
      value(module) === 0 && !cell ? { class: "none" } : {},
      cell?.(module) ?? value(module).toLocaleString("en-US"),
    ),
  );
  return element("tr", {}, cells);
}

function moduleTable(modules: readonly PageModule[], filter: HTMLInputElement): HTMLElement {
  const rows = modules.map((module) => ({ module, node: row(module) }));
  const body = element("tbody");
  const empty = element("tr", {}, element("td", { colspan: "9" }, "No module matches."));
  const fill = () => {
    const wanted = filter.value.toLowerCase();
    const shown = rows.filter(({ module }) => module.path.toLowerCase().includes(wanted));
    body.replaceChildren(...(shown.length ? shown.map(({ node }) => node) : [empty]));
  };
  const heads = COLUMNS.map((column, index) => {
    const sort = () => {
      const before = head.getAttribute("aria-sort") ?? (index === 0 ? "descending" : "ascending");
      const sign = before === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign === 1 ? "ascending" : "descending");
      rows.sort((a, b) => {
        const [left, right] = [column.value(a.module), column.value(b.module)];
        return sign * (Number(left > right) - Number(left < right));
      });
      fill();
    };
    const head: HTMLElement = element("th", { scope: "col" }, button(column.name, sort));
    return head;
  });
  heads[0]?.setAttribute("aria-sort", "ascending");
  filter.addEventListener("input", fill);
  fill();
  const table = element("table", {}, element("thead", {}, element("tr", {}, heads)), body);
  return element("div", { class: "card scroll" }, table);
}

function startCard(module: PageModule): HTMLElement {
  const { importedBy, counts } = module;
  const users = importedBy
    ? `, imported by ${importedBy} module${importedBy === 1 ? "" : "s"}`
    : "";
  return element(
    "a",
    { class: "card", href: linkTo(module) },
    element("code", {}, module.path),
    element("span", {}, `${counts.ready} ready${users}`),
    bar(counts),
  );
}

export function overview(data: PageData): View {
  const { totals, modules } = data;
  const filter = element("input", {
    type: "search",
    placeholder: "Filter modules",
    "aria-label": "Filter modules",
  });
  const table = moduleTable(modules, filter);
  const links = () => [...table.querySelectorAll("a")];
  filter.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") links()[0]?.click();
    if (key === "ArrowDown" || key === "Escape") (links()[0] ?? table).focus();
  });
  const first = data.startWith.flatMap((path) => modules.filter((it) => it.path === path));
  const reachable = percent(totals.annotated + totals.ready, totals);
  const content = element(
    "div",
    { class: "overview" },
    element(
      "h1",
      {},
      `${percent(totals.annotated, totals)} annotated`,
      totals.ready > 0 && element("span", {}, `, ${reachable} with what is ready`),
    ),
    element(
      "p",
      { class: "quiet" },
      `${totals.slots.toLocaleString("en-US")} parameters and results. Proposals are ${data.verification}${data.grades && `: ${data.grades}`}.`,
    ),
    bar(totals),
    legend(totals),
    first.length > 0 && element("h2", {}, "Start here"),
    element("div", { class: "start" }, first.map(startCard)),
    element("div", { class: "row" }, element("h2", {}, "Modules"), filter),
    table,
  );
  return {
    title: data.project,
    content,
    keys: {
      "/": () => filter.focus(),
      j: () => moveFocus(links(), 1),
      k: () => moveFocus(links(), -1),
    },
    hints: [
      ["j k", "choose a module"],
      ["Enter", "open"],
      ["/", "filter"],
    ],
  };
}
