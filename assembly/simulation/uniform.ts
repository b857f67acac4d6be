// Blackman and Vigna's (2021) generator xoshiro128**, of period 2¹²⁸ - 1.
import { Indices } from "../math/vector";

const state = changetype<Indices>(memory.data(16, 16));

/** The four words of the stream in use, which the caller sets. */
export function randomState(): Indices {
  return state;
}

function nextWord(): u32 {
  const second = state[1];
  const third = state[2] ^ state[0];
  const fourth = state[3] ^ second;
  state[0] ^= fourth;
  state[1] = second ^ third;
  state[2] = third ^ (second << 9);
  state[3] = rotl(fourth, 11);
  return (rotl(second * 5, 7) * 9) as u32;
}

/** A multiple of 2⁻⁵³ strictly between 0 and 1. */
export function drawUniform(): f64 {
  let bits: i64 = 0;
  while (bits === 0) {
    bits = ((nextWord() >>> 5) as i64) << 26;
    bits |= (nextWord() >>> 6) as i64;
  }
  return (bits as f64) / 9007199254740992;
}
