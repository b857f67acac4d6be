import { InputError } from "../errors.js";

/** Any nonzero state works. These are the first hexadecimal digits of π's fraction. */
const INITIAL_STATE = [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344];

/** Hashes a list of safe integers into the generator's four words of state. */
export function seededState(keys: readonly number[]): Int32Array {
  const state = new Int32Array(INITIAL_STATE);
  for (const key of keys) {
    if (!Number.isSafeInteger(key)) {
      throw new InputError(
        `A seed must be a whole number below 2^53 in size, not ${key}.`,
      );
    }
    state[0] ^= key;
    state[1] ^= Math.floor(key / 2 ** 32);
    // Three invertible rounds spread each bit of the key over the whole state.
    for (let i = 1; i <= 12; i++) {
      state[i & 3] = avalanche(state[i & 3] + state[(i - 1) & 3] + i);
    }
  }
  return state;
}

/** MurmurHash3's finaliser: a bijection in which every bit moves every other. */
function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
