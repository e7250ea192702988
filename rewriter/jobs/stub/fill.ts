/** Spells an outline's inferred types, against the stub's own names rather than the source's. */
import { Failure } from "../../../messages/message.ts";
import type { PythonVersion } from "../../../project/settings.ts";
import { type Addition, boundName } from "../../emit/render/additions.ts";
import type { RenderContext } from "../../emit/render/context.ts";
import { Renderer, readModule } from "../../emit/render/renderer.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { parseText } from "../../python/source/parse.ts";
import type { Stmt } from "../../python/source/syntax.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { holesOf, type Item, inScope, type Outline } from "./outline.ts";
import { linesOf, textOf } from "./print.ts";
import { neededItems } from "./prune.ts";

/** A stub that does not parse is our fault, and none of the user's file. */
function parseStub(text: string, path: string): ReturnType<typeof parseText> {
  try {
    return parseText(text, path);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const line = text.split("\n")[(error.reason.line ?? 0) - 1] ?? "";
    throw new Error(`The generated stub is not valid Python: ${line.trim()}`);
  }
}

export function asModule(outline: Outline, file: string): SourceModule {
  const text = textOf(linesOf(outline));
  const { module: name, isPackage } = outline;
  const path = `the stub of ${name}`;
  return {
    ...parseStub(text, path),
    bytes: Buffer.from(text),
    file,
    path,
    name,
    isPackage,
    isStub: true,
    origin: "project",
  };
}

function itemOf(addition: Addition): Item {
  if (addition.kind === "definition")
    return {
      kind: "verbatim",
      name: addition.name,
      text: addition.lines.join("\n    "),
      isOptional: true,
    };
  const { module, name: member, alias } = addition;
  return { kind: "import", name: boundName(addition), module, member, alias, isOptional: true };
}

export function fill(
  outline: Outline,
  file: string,
  context: RenderContext,
  version: PythonVersion,
): Outline {
  // The source's `List` and `Optional` would make the renderer write those, where a stub need not.
  const needed = neededItems([outline]);
  const isUnused = (item: Item) =>
    item.kind === "import" && item.module === "typing" && !needed.has(item);
  const skeleton = asModule(
    { ...outline, items: outline.items.filter((it) => !isUnused(it)) },
    file,
  );
  const renderer = new Renderer(readModule(context, skeleton, version));
  const additions = new Set<Addition>();

  const visit = (items: readonly Item[], body: readonly Stmt[], scopes: Scopes): void => {
    const place = { scopes, offset: skeleton.text.length, isEvaluated: false };
    for (const item of inScope(items)) {
      for (const hole of holesOf(item)) {
        for (const term of hole.text === undefined ? (hole.candidates ?? []) : []) {
          const rendered = renderer.render(term, place);
          if ("reason" in rendered) continue;
          hole.text = rendered.text;
          for (const addition of rendered.additions) additions.add(addition);
          break;
        }
      }
      if (item.kind !== "class") continue;
      const def = statementsIn(body).find((it) => it.kind === "class" && it.name === item.name);
      if (def?.kind === "class") visit(item.body, def.body, [...scopes, def]);
    }
  };
  visit(outline.items, skeleton.body, []);
  const added = [...additions].map(itemOf);
  const isReplaced = (item: Item) => isUnused(item) && added.some(({ name }) => name === item.name);
  const items = outline.items.filter((item) => !isReplaced(item));
  const start = items.findIndex(({ name }) => name === "__all__") + 1;
  return { ...outline, items: items.toSpliced(start, 0, ...added) };
}
