/** Makes a parameter list that Python accepts, from a C++ one that may break its rules. */
import type { StubParameter } from "../outline.ts";
import type { WrittenParameter } from "./signatures.ts";

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with
  yield`.split(/\s+/),
);

const SIMPLE_VALUE =
  /^(None|True|False|-?\d+(\.\d+)?(e[-+]?\d+)?|b?"[^"\\\n]{0,40}"|b?'[^'\\\n]{0,40}')$/;

export function isUsableName(name: string): boolean {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name) && !KEYWORDS.has(name);
}

export function simpleValue(text: string): string {
  return SIMPLE_VALUE.test(text) ? text : "...";
}

/** A default that the written type does not plainly admit is written as `...`. */
function defaultFor(value: string, type: string | undefined): string {
  const simple = simpleValue(value);
  if (!type) return simple;
  if (simple === "None") return /\b(None|object|Any)$/.test(type) ? simple : "...";
  const wanted = /["']$/.test(simple)
    ? simple[0] === "b"
      ? /\bbytes\b/
      : /\bstr\b/
    : /^[TF]/.test(simple)
      ? /\bbool\b/
      : /^-?\d+$/.test(simple)
        ? /int|float/i
        : /float/i;
  return wanted.test(type.replace(/\[.*\]/, "")) ? simple : "...";
}

export function stubParameters(
  written: readonly WrittenParameter[],
  receiver: string | undefined,
  typeOf: (text: string) => string | undefined,
): StubParameter[] {
  const firstStar = written.findIndex(({ name }) => name.startsWith("*"));
  const positional = firstStar < 0 ? written : written.slice(0, firstStar);
  // pybind11 calls a parameter `arg0` where it has no name, and then takes no keyword for it.
  const lastUnnamed = positional.findLastIndex(
    ({ name }) => /^(arg\d+|\/)$/.test(name) || KEYWORDS.has(name),
  );
  const taken = new Set(receiver ? [receiver] : []);
  const parameters: StubParameter[] = receiver ? [{ name: receiver }] : [];
  let needsDefault = false;
  let star: WrittenParameter | undefined;

  for (const [index, parameter] of written.entries()) {
    const stars = /^\**/.exec(parameter.name)?.[0] ?? "";
    let name = parameter.name.slice(stars.length).replace("$", "");
    if (stars === "*") {
      const next = written[index + 1]?.name ?? "*";
      if (star || (!name && next.startsWith("*"))) continue;
      star = parameter;
    }
    if (name && name !== "/") {
      while (taken.has(name) || KEYWORDS.has(name)) name += "_";
      taken.add(name);
      const text = parameter.type && typeOf(parameter.type);
      const isPositional = index < positional.length;
      const value: string | undefined = stars
        ? undefined
        : (parameter.default ?? (needsDefault && isPositional ? "..." : undefined));
      needsDefault ||= value !== undefined;
      parameters.push({
        name: stars + name,
        type: { text },
        ...(value && { default: defaultFor(value, text) }),
      });
    } else if (stars) parameters.push({ name: "*" });
    if (index === lastUnnamed && parameters.some(({ type }) => type))
      parameters.push({ name: "/" });
    if (stars === "**") break;
  }
  return parameters;
}
