/** Reads signatures from docstrings and `__text_signature__`. Types stay as they were written. */
import { endOfGroup, splitOutside } from "./brackets.ts";
import type { Documented } from "./inspect.ts";

export interface WrittenParameter {
  /** With its stars. `/` and `*` are markers, and `$self` is the receiver. */
  readonly name: string;
  readonly type?: string;
  readonly default?: string;
}

export interface WrittenSignature {
  readonly parameters: readonly WrittenParameter[];
  readonly result?: string;
}

/** One for each overload; none where the function documents none. */
export function signaturesOf(name: string, { doc, signature }: Documented): WrittenSignature[] {
  const fromDoc = inDocstring(name, doc ?? "");
  const stated = signature ? parseSignature(signature) : undefined;
  const hasTypes = fromDoc.some(({ parameters }) => parameters.some(({ type }) => type));
  return stated && !hasTypes ? [stated] : fromDoc;
}

function inDocstring(name: string, doc: string): WrittenSignature[] {
  const escaped = name.replace(/\W/g, "\\$&");
  // Accessors of properties have no name, and Cython puts the class before it.
  const start = `(?:(?:\\w+\\.)*${escaped})?(?=\\()`;
  const leading = signaturesAt(doc.trimStart(), new RegExp(start, "y"));
  if (!/^\s*Overloaded function\.$/m.test(doc)) return leading;
  // nanobind lists all overloads first; pybind11 has only `(*args, **kwargs)` there.
  if (leading.length > 1) return leading;
  const numbered: WrittenSignature[] = [];
  for (const match of doc.matchAll(new RegExp(`^ *(\\d+)\\. (?:\`\`)?${escaped}(?=\\()`, "gm"))) {
    if (Number(match[1]) !== numbered.length + 1) continue;
    const rest = doc.slice(match.index + match[0].length);
    const parsed = parseSignature(firstSignature(rest).replace(/``$/, ""));
    // Without an arrow, it is a numbered list in the prose.
    if (parsed?.result) numbered.push(parsed);
  }
  return numbered.length ? numbered : leading;
}

/** The lines at the top of a docstring that are signatures. */
function signaturesAt(doc: string, start: RegExp): WrittenSignature[] {
  const found: WrittenSignature[] = [];
  for (let rest = doc; ; ) {
    start.lastIndex = 0;
    if (!start.test(rest)) return found;
    const text = firstSignature(rest.slice(start.lastIndex));
    const parsed = parseSignature(text);
    // Without a name, only an arrow tells a signature from a remark in brackets.
    if (!parsed || (start.lastIndex === 0 && !parsed.result)) return found;
    found.push(parsed);
    rest = rest.slice(start.lastIndex + text.length).replace(/^\r?\n[ \t]*/, "");
  }
}

/** Up to the end of the line on which the parameters close: a default's `repr` may have several. */
function firstSignature(text: string): string {
  const lineEnd = text.indexOf("\n", endOfGroup(text, 0) ?? 0);
  return (lineEnd < 0 ? text : text.slice(0, lineEnd)).trimEnd();
}

export function parseSignature(text: string): WrittenSignature | undefined {
  const end = endOfGroup(text, 0) ?? /^.*\)(?=\s*->|\s*$)/.exec(text)?.[0].length;
  if (!text.startsWith("(") || end === undefined) return undefined;
  const parameters = parseParameters(text.slice(1, end - 1));
  const result = /^\s*->\s*(.+)$/s.exec(text.slice(end))?.[1]?.trim();
  return parameters && { parameters, ...(result && { result }) };
}

const PARAMETER = /^(\/|\*|\*{0,2}\$?[\p{ID_Continue}]+)\s*(?::(?!:)(.*)|(=.*))?$/su;

function parseParameters(text: string): WrittenParameter[] | undefined {
  // C functions write what is optional as `f(a[, b[, c]])`.
  const bracket = text.includes(":") ? -1 : text.search(/(?<!=\s*)\[/);
  const optionalFrom =
    bracket < 0 ? Infinity : splitOutside(text.slice(0, bracket), /,/).filter(Boolean).length;
  const plain =
    bracket < 0 ? text : text.slice(0, bracket) + text.slice(bracket).replace(/[[\]]/g, "");
  const parameters: WrittenParameter[] = [];
  for (const part of splitOutside(plain, /,/).filter(Boolean)) {
    const [, name, annotated, assigned] = PARAMETER.exec(part === "..." ? "*args" : part) ?? [];
    const last = parameters.at(-1);
    if (!name || /^\d/.test(name)) {
      // The rest of a type or default whose brackets do not match.
      if (last?.type || last?.default) continue;
      return undefined;
    }
    const [type, ...values] = splitOutside(annotated ?? assigned ?? "", /=/);
    const isOptional = parameters.length >= optionalFrom && !name.startsWith("*") && name !== "/";
    const value = values.length ? values.join("=") || "..." : isOptional ? "..." : undefined;
    parameters.push({ name, ...(type && { type }), ...(value && { default: value }) });
  }
  return parameters;
}
