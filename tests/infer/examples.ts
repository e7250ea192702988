/**
 * Runs the `diff` blocks of a Markdown page: the old side is recorded and annotated, and must
 * become the new side. Words after `diff` are flags. `UPDATE=1` rewrites the blocks.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { diffLines } from "diff";
import { succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

export interface Example {
  readonly heading: string;
  readonly flags: string;
  readonly before: string;
  readonly expected: string;
}

export interface Outcome extends Example {
  readonly actual: string;
  readonly rules: readonly string[];
  /** What a second rewrite would change. */
  readonly secondDiff: string;
}

const BLOCK = /^```diff(.*)\n([\s\S]*?)^```$/gm;

function side(block: string, without: "+" | "-"): string {
  const lines = block.split(/(?<=\n)/).filter((line) => !line.startsWith(without));
  return lines.map((line) => line.replace(/^[-+ ]/, "")).join("");
}

export function examplesIn(page: string): Example[] {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(BLOCK)].map(({ 1: flags = "", 2: block = "", index }) => ({
    heading: [...text.slice(0, index).matchAll(/^#+ (.*)/gm)].at(-1)?.[1] ?? "",
    flags: flags.trim(),
    before: side(block, "+"),
    expected: side(block, "-"),
  }));
}

function runTogether(examples: readonly Example[], flags: readonly string[]): Outcome[] {
  const names = examples.map((_, index) => `example_${index}`);
  const project = tempProject({
    "pyproject.toml": '[project]\nname = "examples"\nrequires-python = ">=3.11"\n',
    ...Object.fromEntries(examples.map(({ before }, index) => [`${names[index]}.py`, before])),
  });
  const recording = flags.filter((flag) => flag === "--literals" || flag === "--typed-dicts");
  succeeded(
    project.annotate("run", ...recording, "--", python("3.13"), "-c", `import ${names.join(",")}`),
  );
  const rewrite = (...more: string[]) =>
    JSON.parse(
      succeeded(project.annotate("--json", "--checker", "none", ...flags, ...more, ".")).stdout,
    ).files;
  const [first, second] = [rewrite("-w"), rewrite()];
  return examples.map((example, index) => {
    const path = `${names[index]}.py`;
    const isThis = (file: { path: string }) => file.path === path;
    return {
      ...example,
      actual: project.read(path),
      rules: first.find(isThis).slots.map((slot: { rule: string }) => slot.rule),
      secondDiff: second.find(isThis).diff,
    };
  });
}

function asBlock({ flags, before, actual }: Outcome): string {
  const lines = diffLines(before, actual).map(({ added, removed, value }) =>
    value.replace(/^(?=[\s\S])/gm, added ? "+" : removed ? "-" : " ").replace(/^ $/gm, ""),
  );
  return `\`\`\`${`diff ${flags}`.trim()}\n${lines.join("")}\`\`\``;
}

export function runExamples(page: string): Outcome[] {
  const examples = examplesIn(page);
  const outcomes = new Map<Example | undefined, Outcome>();
  for (const flags of new Set(examples.map((example) => example.flags))) {
    const group = examples.filter((example) => example.flags === flags);
    for (const [index, outcome] of runTogether(group, flags.split(" ").filter(Boolean)).entries())
      outcomes.set(group[index], outcome);
  }
  const ordered = examples.flatMap((example) => outcomes.get(example) ?? []);
  if (process.env.UPDATE) {
    const blocks = ordered.map(asBlock);
    writeFileSync(
      page,
      readFileSync(page, "utf8").replace(BLOCK, () => blocks.shift() ?? ""),
    );
  }
  return ordered;
}
