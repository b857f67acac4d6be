// The random number generator. It runs in a Wasm instance of its own, so that
// simulating a response never displaces the data of a likelihood.
import { Arena } from "./arena.js";

let arena: Arena | undefined;
/** The state that the generator is advancing. Its array is stale meanwhile. */
let running: Int32Array | undefined;

export function simulationArena(): Arena {
  return (arena ??= new Arena());
}

/** Makes the generator continue the stream with these four words of state. */
export function resumeStream(state: Int32Array): Arena {
  const resumed = simulationArena();
  if (state === running) return resumed;
  const { wasm } = resumed;
  const words = new Int32Array(wasm.memory.buffer, wasm.randomState(), 4);
  running?.set(words);
  words.set(state);
  running = state;
  return resumed;
}

const NORMALS_AT_ONCE = 1024;

export function drawNormals(state: Int32Array, out: Float64Array): void {
  const resumed = resumeStream(state);
  for (let first = 0, n = out.length; first < n; first += NORMALS_AT_ONCE) {
    const count = Math.min(NORMALS_AT_ONCE, out.length - first);
    out.set(resumed.view(resumed.wasm.drawNormals(count), count), first);
  }
}

// Math.exp and Math.log differ in the last bit between Node and Chromium. The
// Wasm's do not, so with them a seed gives the same draws everywhere.

export function portableExp(x: number): number {
  return simulationArena().wasm.portableExp(x);
}

export function portableLog(x: number): number {
  return simulationArena().wasm.portableLog(x);
}
