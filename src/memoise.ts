const MEMORY = Symbol("memory");

interface Remembering {
  [MEMORY]?: WeakMap<object, unknown>;
}

/**
 * Computes once for each object, and remembers for as long as that lives.
 *
 * The object itself holds the value. In a long-lived WeakMap, every replicate's
 * work would outlast the quick collections and force frequent full ones.
 */
export function memoise<Key extends object, Value>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  return (key) => {
    const known = memoryOf(key);
    if (!known.has(compute)) known.set(compute, compute(key));
    return known.get(compute) as Value;
  };
}

function memoryOf(key: Remembering): WeakMap<object, unknown> {
  const existing = key[MEMORY];
  if (existing) return existing;
  // Not enumerable, so that a spread copy starts afresh.
  const value = new WeakMap<object, unknown>();
  Object.defineProperty(key, MEMORY, { value });
  return value;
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
