/** What the name of a parameter says. It is the weakest evidence. */
import { shortName, type TypeName } from "../../types/term.ts";

const GENERIC =
  /^_*([a-lo-rt-z]|(new_|old_|default_)?(val|value|obj|object|item|elem|element|entry)|data|args?|other|default|result|thing|instance)?\d?$/;

/** A name that one project gives to values of any type. */
export function isGenericName(name: string): boolean {
  return GENERIC.test(name);
}

export function isKeyName(name: string): boolean {
  return /^_*(key|k|node|vertex)\d?$/.test(name);
}

export function isGenericCollectionName(name: string): boolean {
  return /^_*(items|values|vals|objs|objects|elements|elems|things|data|iterable|it|seq|sequence|collection|lst|xs|[a-z])\d?$/.test(
    name,
  );
}

/** A quantity for which a test's whole number is only the simplest example. */
export function isContinuousQuantity(name: string): boolean {
  return /(^|_)(timeout|delay|tol|tolerance|eps|epsilon|probability|prob|factor|ratio)$/.test(name);
}

/** Whether the words of a name include those of a class's, as `visit_ImportFrom` and `import_from` do. */
export function mentionsClass(name: string, className: TypeName): boolean {
  const wanted = shortName(className).replaceAll("_", "").toLowerCase();
  const words = name.toLowerCase().split("_");
  return words.some((_, start) =>
    words.slice(start).some((_, length) => {
      const joined = words.slice(start, start + length + 1).join("");
      return joined === wanted || joined === `${wanted}s`;
    }),
  );
}
