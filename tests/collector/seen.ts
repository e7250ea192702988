/** Spells what was recorded of a function in one line, for tests to compare. */
import type { Observations, RecordedFunction, Value } from "../../collector/observations.ts";

const shortName = (id: string) => id.replace(/^.*:/, "").replace("NoneType", "None");

function spell(value: Value): string {
  switch (value.kind) {
    case "object":
      if (value.literal !== undefined) return JSON.stringify(value.literal);
      if (value.fields) return `{${Object.keys(value.fields).join(", ")}}`;
      if (!value.contents) return shortName(value.class);
      return `${shortName(value.class)}[${value.contents.map(union).join(", ")}]`;
    case "tuple":
      return `(${value.items.map(spell).join(", ")})`;
    case "class":
      return `type[${shortName(value.class)}]`;
    case "function":
      return `${value.bound ? "bound" : "def"} ${value.code?.name ?? "?"}/${value.arity ?? "?"}`;
    case "suspended":
      return `${value.form} ${value.code?.name ?? "?"}`;
    case "double":
      return `mock${value.spec ? ` ${shortName(value.spec)}` : ""}`;
    case "unknown":
      return "?";
  }
}

export function union(values: readonly Value[] = []): string {
  return [...new Set(values.map(spell))].sort().join(" | ");
}

/** `(x: int | None) -> int yields str sends int`, and `raises(x: str)` for the calls that raised. */
export function seen({ calls }: RecordedFunction): string {
  const parameters = (some: typeof calls) => {
    const names = new Set(some.flatMap((call) => Object.keys(call.arguments)));
    names.delete("self");
    const values = (name: string) => some.flatMap((call) => call.arguments[name] ?? []);
    const spelled = [...names].sort().map((name) => `${name}: ${union(values(name))}`.trim());
    return `(${spelled.join(", ")})`;
  };
  const raised = calls.filter(({ outcome }) => outcome.kind === "raised");
  const rest = calls.filter((call) => !raised.includes(call));
  const parts = {
    "->": rest.flatMap(({ outcome }) => (outcome.kind === "returned" ? [outcome.value] : [])),
    yields: rest.flatMap((call) => call.yields ?? []),
    sends: rest.flatMap((call) => call.sends ?? []),
  };
  return [
    rest.length > 0 && parameters(rest),
    ...Object.entries(parts).map(([word, all]) => all.length > 0 && `${word} ${union(all)}`),
    raised.length > 0 && `raises${parameters(raised)}`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** By function name. */
export function seenIn(observations: Observations, path: string): Record<string, string> {
  return Object.fromEntries(observations.functionsIn(path).map((it) => [it.code.name, seen(it)]));
}
