import { InputError } from "../errors.js";

/** Blackman and Vigna's (2021) xoshiro128**, of period 2¹²⁸ - 1. */
export class Xoshiro {
  // Any nonzero initial state works. These are the first hexadecimal digits of
  // π's fraction.
  private readonly state = Int32Array.of(
    0x243f6a88,
    0x85a308d3,
    0x13198a2e,
    0x03707344,
  );

  /** Seeds the generator by hashing a list of safe integers. */
  constructor(keys: readonly number[]) {
    for (const key of keys) {
      if (!Number.isSafeInteger(key)) {
        throw new InputError(
          `A seed must be a whole number below 2^53 in size, not ${key}.`,
        );
      }
      this.absorb(key);
    }
  }

  /** 32 random bits, as a signed integer. */
  next(): number {
    const { state } = this;
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return result;
  }

  /** Three invertible rounds spread each bit of the key over the whole state. */
  private absorb(key: number): void {
    const { state } = this;
    state[0] ^= key;
    state[1] ^= Math.floor(key / 2 ** 32);
    for (let i = 1; i <= 12; i++) {
      state[i & 3] = avalanche(state[i & 3] + state[(i - 1) & 3] + i);
    }
  }
}

function rotate(word: number, places: number): number {
  return (word << places) | (word >>> (32 - places));
}

/** MurmurHash3's finaliser: a bijection in which every bit moves every other. */
function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
