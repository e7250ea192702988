type Table<Key, Value> = Pick<Map<Key, Value>, "has" | "get"> & {
  set(key: Key, value: Value): unknown;
};

/** The table's value for the key, which `work` gives the first time. */
export function cached<Key, Value>(table: Table<Key, Value>, key: Key, work: () => Value): Value {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as Value;
  const value = work();
  table.set(key, value);
  return value;
}

/** Runs `work` once for each module or node, without keeping it alive. */
export function memoize<Key extends object, Value>(work: (key: Key) => Value): (key: Key) => Value {
  const table = new WeakMap<Key, Value>();
  return (key) => cached(table, key, () => work(key));
}

export function lazy<Value>(work: () => Value): () => Value {
  const table = new Map<undefined, Value>();
  return () => cached(table, undefined, work);
}
