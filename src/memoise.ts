/** Computes once for each object, and remembers for as long as that lives. */
export function memoise<Key extends object, Value>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

const MAX_REMEMBERED = 256;
const remembered = new Map<string, unknown>();

/** Computes once for each key. Callers must not write to what this returns. */
export function remember<Value>(key: string, make: () => Value): Value {
  if (!remembered.has(key)) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(key, make());
  }
  return remembered.get(key) as Value;
}
