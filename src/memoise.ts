const CACHE = Symbol("memory");

interface WithCache {
  [CACHE]?: WeakMap<object, unknown>;
}

/**
 * Caches a function's result for each object, for as long as the object lives.
 *
 * The cache is stored on the object itself. In a long-lived WeakMap, every
 * replicate's data would survive the minor garbage collections and force
 * frequent major ones.
 */
export function memoise<Key extends object, Value>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  return (key) => {
    const known = cacheOf(key);
    if (!known.has(compute)) known.set(compute, compute(key));
    return known.get(compute) as Value;
  };
}

function cacheOf(key: WithCache): WeakMap<object, unknown> {
  const existing = key[CACHE];
  if (existing) return existing;
  // The property is not enumerable, so a copy made by spreading has no cache.
  const value = new WeakMap<object, unknown>();
  Object.defineProperty(key, CACHE, { value });
  return value;
}

/** Computes a value when it is first asked for. */
export function lazy<Value>(compute: () => Value): () => Value {
  let known: [Value] | undefined;
  return () => (known ??= [compute()])[0];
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
