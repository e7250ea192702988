/** Finds the project's classes by their short names and by the members that they have. */
import { shortName, type TypeName } from "../types/term.ts";
import type { FlowGraph } from "./graph.ts";

export class ClassIndex {
  readonly #graph: FlowGraph;
  #count = 0;
  readonly #byName = new Map<string, TypeName[]>();
  readonly #byMember = new Map<string, TypeName[]>();

  constructor(graph: FlowGraph) {
    this.#graph = graph;
  }

  /** Whatever the case of its letters. */
  named(name: string): readonly TypeName[] {
    this.#update();
    return this.#byName.get(name.toLowerCase()) ?? [];
  }

  /** The topmost classes that have all of these members, one at least from the project's own code. */
  withMembers(members: readonly string[]): TypeName[] {
    this.#update();
    const { classes } = this.#graph.symbols;
    const [owners = []] = members
      .map((member) => this.#byMember.get(member) ?? [])
      .filter(({ length }) => length)
      .sort((one, other) => one.length - other.length);
    const fitting = new Set(
      owners
        .flatMap((owner) => [owner, ...this.#graph.subclassesOf(owner)])
        .filter((name) => members.every((member) => classes.ownerOf(name, member))),
    );
    return [...fitting].filter(
      (name) => !classes.lineage(name).some((base) => base !== name && fitting.has(base)),
    );
  }

  #update(): void {
    const { classes } = this.#graph.symbols;
    const add = (index: Map<string, TypeName[]>, key: string, name: TypeName) => {
      const known = index.get(key);
      if (known) known.push(name);
      else index.set(key, [name]);
    };
    for (const name of this.#graph.classes.slice(this.#count)) {
      const info = classes.info(name);
      if (!info || info.scopes.some(({ kind }) => kind === "function")) continue;
      add(this.#byName, shortName(name).toLowerCase(), name);
      for (const member of new Set([...classes.ownNames(name), ...classes.stores(info).keys()]))
        add(this.#byMember, member, name);
    }
    this.#count = this.#graph.classes.length;
  }
}
