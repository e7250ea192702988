/** Puts a class together from its facts. */
import type { ClassId, Origin, RecordedClass } from "../observations.ts";

/** `methods` are the class's own special ones; `-name` is one that it sets to `None`. */
export type StoredClass = readonly [
  origin: Origin,
  path: string | null,
  ancestors: readonly ClassId[],
  methods: readonly string[],
];

const GENERATOR = ["__iter__", "__next__", "send", "throw", "close"];
const PROTOCOLS: Readonly<Record<string, readonly string[]>> = {
  AsyncGenerator: ["__aiter__", "__anext__", "asend", "athrow", "aclose"],
  AsyncIterable: ["__aiter__"],
  AsyncIterator: ["__aiter__", "__anext__"],
  Awaitable: ["__await__"],
  Callable: ["__call__"],
  Collection: ["__len__", "__iter__", "__contains__"],
  Container: ["__contains__"],
  Coroutine: ["__await__", "send", "throw", "close"],
  Generator: GENERATOR,
  Hashable: ["__hash__"],
  Iterable: ["__iter__"],
  Iterator: ["__iter__", "__next__"],
  PathLike: ["__fspath__"],
  Reversible: ["__reversed__", "__iter__"],
  Sized: ["__len__"],
};

/**
 * One id can name several classes: under two Pythons, before and after an edit, or made by a
 * factory. Only what holds for all of them is kept.
 */
export function intersectVariants(variants: readonly StoredClass[]): StoredClass | undefined {
  const first = variants.find(([, path]) => path !== null) ?? variants[0];
  if (!first) return undefined;
  const [origin, path, ancestors] = first;
  const methods = new Set(variants.flatMap((variant) => variant[3]));
  return [
    origin,
    path,
    ancestors.filter((id) => variants.every((variant) => variant[2].includes(id))),
    [...methods].filter((name) => name[0] === "-" || variants.every((v) => v[3].includes(name))),
  ];
}

function protocolsOf(mro: readonly StoredClass[]): string[] {
  const methods = new Set(["__hash__"]);
  for (const [, , , own] of mro.toReversed()) {
    for (const name of own) {
      if (name[0] === "-") methods.delete(name.slice(1));
      else methods.add(name);
    }
  }
  return Object.keys(PROTOCOLS).filter((name) => PROTOCOLS[name]?.every((m) => methods.has(m)));
}

function originOf([origin, path]: StoredClass): Origin {
  return /(^|\/)(site|dist)-packages\//.test(path ?? "") ? "library" : origin;
}

export function assembleClass(
  id: ClassId,
  stored: StoredClass,
  ancestry: readonly StoredClass[],
  exports: readonly string[],
): Omit<RecordedClass, "attributes"> {
  const [, path, ancestors] = stored;
  return {
    id,
    origin: originOf(stored),
    ...(path !== null && { path }),
    ancestors,
    protocols: protocolsOf([stored, ...ancestry]),
    exportedAs: exports.filter((name) => name !== id),
    importable: exports.includes(id),
  };
}
