export type Child = Node | string | false | undefined;

/** Strings become text nodes, and nothing on the page is ever parsed as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: readonly (Child | readonly Child[])[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children.flat()) if (child) made.append(child);
  return made;
}

export function button(label: Child, onClick: () => void, className = ""): HTMLButtonElement {
  const made = element("button", { type: "button", class: className }, label);
  made.addEventListener("click", onClick);
  return made;
}

/** One screen of the page. */
export interface View {
  readonly title: string;
  readonly content: HTMLElement;
  readonly keys: Readonly<Record<string, () => void>>;
  /** What the keys do, for the footer. */
  readonly hints: readonly (readonly [keys: string, action: string])[];
}

/** Moves the focus to the next or previous of `items`, going round at the ends. */
export function moveFocus(items: readonly HTMLElement[], step: 1 | -1, from?: HTMLElement): void {
  const current = items.indexOf(from ?? (document.activeElement as HTMLElement));
  const next = current === -1 && step === -1 ? -1 : (current + step) % items.length;
  items.at(next)?.focus();
}
