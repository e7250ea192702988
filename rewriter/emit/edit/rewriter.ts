/** Merges chosen types into a module's text. */

import type { ModuleSettings } from "../../../project/settings.ts";
import { memoize } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Span } from "../../python/source/syntax.ts";
import { createRenderContext } from "../render/context.ts";
import type { RenderOptions } from "../render/options.ts";
import { readModule } from "../render/renderer.ts";
import { Edited } from "./edits.ts";
import { ModuleEditor } from "./module-editor.ts";
import type { Rewrite, Rewriter, Suppression } from "./rewrite.ts";
import { suppressionEdits } from "./suppressions.ts";
import { TextBuffer } from "./text-buffer.ts";

export interface RewriterOptions extends RenderOptions {
  settingsFor(module: SourceModule): ModuleSettings;
}

export function createRewriter(options: RewriterOptions): Rewriter {
  const context = createRenderContext(options);
  const read = memoize((module: SourceModule) => {
    const { targetVersion, lineLength } = options.settingsFor(module);
    return {
      facts: readModule(context, module, targetVersion),
      buffer: new TextBuffer(module, lineLength),
    };
  });
  return (module, choices, suppressions = []) => {
    if (!choices.length && !suppressions.length)
      return { text: module.text, written: [], refused: [], toOriginal: (offset) => offset };
    const { facts, buffer } = read(module);
    const editor = new ModuleEditor(buffer, facts, options.settingsFor(module));
    const edited = new Edited(module.text, editor.write(choices));
    const written = editor.written.map(({ choice, text, owners }) => ({
      ...choice,
      text,
      spans: owners.flatMap((owner) => edited.spans.get(owner) ?? []),
    }));
    const rewrite = {
      text: edited.text,
      written,
      refused: editor.refused,
      toOriginal: (offset: number) => edited.toOriginal(offset),
    };
    const moved = suppressions.map(({ offset, codes }) => ({
      offset: edited.fromOriginal(offset),
      codes,
    }));
    return moved.length ? suppressed(rewrite, moved) : rewrite;
  };
}

/** Comments come last, since wrapping decides which line each belongs on. */
export function suppressed(rewrite: Rewrite, suppressions: readonly Suppression[]): Rewrite {
  const edited = new Edited(rewrite.text, suppressionEdits(rewrite.text, suppressions));
  const move = ({ start, end }: Span) => ({
    start: edited.fromOriginal(start),
    end: edited.fromOriginal(end - 1) + 1,
  });
  return {
    text: edited.text,
    written: rewrite.written.map((choice) => ({ ...choice, spans: choice.spans.map(move) })),
    refused: rewrite.refused,
    toOriginal: (offset) => rewrite.toOriginal(edited.toOriginal(offset)),
  };
}
