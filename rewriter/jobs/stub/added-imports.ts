import type { ImportItem } from "./outline.ts";

/** Names that a stub takes from other modules, spelled so that none of its own shadows them. */
export class AddedImports {
  readonly #imports = new Map<string, ImportItem>();
  readonly #isTaken: (name: string) => boolean;

  constructor(isTaken: (name: string) => boolean) {
    this.#isTaken = isTaken;
  }

  get items(): ImportItem[] {
    return [...this.#imports.values()];
  }

  refer(module: string, qualname: string): string {
    const [head = qualname] = qualname.split(".");
    const isFree = !this.#isTaken(head);
    // `numpy.float32` and `datetime.date` read better with their modules.
    const readsUnqualified = /^(builtins|typing)$/.test(module) || !/^[a-z]/.test(head);
    if (isFree && readsUnqualified && this.#claim(head, module, head)) return qualname;
    return `${this.module(module)}.${qualname}`;
  }

  module(module: string): string {
    const [top = module] = module.split(".");
    if (!this.#isTaken(top)) {
      this.#imports.set(`${module}:`, { kind: "import", name: top, module, isOptional: true });
      return module;
    }
    let alias = `_${module.replaceAll(".", "_")}`;
    while (this.#isTaken(alias)) alias += "_";
    this.#imports.set(alias, { kind: "import", name: alias, module, alias, isOptional: true });
    return alias;
  }

  #claim(name: string, module: string, member: string): boolean {
    if (module === "builtins") return !this.#imports.has(name);
    if (!this.#imports.has(name))
      this.#imports.set(name, { kind: "import", name, module, member, isOptional: true });
    return this.#imports.get(name)?.module === module;
  }
}
