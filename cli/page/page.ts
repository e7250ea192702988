/** Runs in the browser. The address after `#` names the module that is shown. */
import type { PageData } from "./data.ts";
import { button, element, type View } from "./dom.ts";
import { moduleView } from "./module.ts";
import { linkTo, overview } from "./overview.ts";

const data = JSON.parse(document.getElementById("data")?.textContent ?? "") as PageData;

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? preferred) === "dark" ? "light" : "dark";
}

const main = element("main", { tabindex: "-1" });
const footer = element("footer");
const header = element(
  "header",
  {},
  element("a", { href: "#" }, element("b", {}, "typewitness"), ` / ${data.project}`),
  button("Light / dark", switchTheme),
);
document.body.append(header, main, footer);

// Made once, so that its order and filter are still there on coming back.
const home = overview(data);
let view: View = home;

function show(): void {
  const module = data.modules.find((it) => linkTo(it) === location.hash);
  view = module ? moduleView(data, module) : home;
  document.title = `${view.title} · typewitness`;
  main.replaceChildren(view.content);
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
  const hints = [...view.hints, ["t", "theme"] as const].map(([keys, action]) =>
    element(
      "span",
      {},
      keys.split(" ").map((key) => element("kbd", {}, key)),
      action,
    ),
  );
  footer.replaceChildren(...hints);
}

addEventListener("hashchange", show);
addEventListener("keydown", (event) => {
  const isShortcut = event.metaKey || (event.ctrlKey && !event.getModifierState("AltGraph"));
  if (isShortcut || event.target instanceof HTMLInputElement) return;
  const action = event.key === "t" ? switchTheme : view.keys[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});
show();
