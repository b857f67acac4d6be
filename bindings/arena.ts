import { base64 } from "../build/wasm.js";
import { PlatformFitError } from "../src/errors.js";
import { isSharedConstant } from "./constant-column.js";
import type { Exports, Ptr } from "./exports.js";

let compiled: WebAssembly.Module | undefined;

/** The Wasm is compiled on first use. */
function compile(): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    throw new PlatformFitError(
      "mixcheck needs WebAssembly with SIMD, which is missing or turned off here. It is in Chrome 91, Firefox 89, Safari 16.4 and later, and a page's policy must allow 'wasm-unsafe-eval'.",
      { cause },
    );
  }
}

function instantiate(outOfMemory: () => never): Exports {
  compiled ??= compile();
  try {
    const imports = { memory: { outOfMemory } };
    return new WebAssembly.Instance(compiled, imports)
      .exports as unknown as Exports;
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new PlatformFitError(
      "No memory could be reserved for WebAssembly. Under a limit such as ulimit -v, raise it, or set NODE_OPTIONS=--disable-wasm-trap-handler (from Node 20.15 and 22.2).",
      { cause },
    );
  }
}

/**
 * The Wasm memory, which holds the data of one owner at a time. A kernel that
 * finds another owner there uploads its data again, which costs far less than
 * one pass over them. So nothing is ever freed by hand, and memory use does not
 * grow over many fits.
 */
export class Arena {
  readonly wasm: Exports = instantiate(() => this.outOfMemory());
  private owner: symbol | undefined;
  private filling = false;
  private whole = new Float64Array(0);
  private wholeAsIntegers = new Int32Array(0);

  /** Empties the memory and lets `upload` fill it, for as long as nothing else does. */
  acquire<Result>(upload: () => Result): Result {
    if (this.filling) {
      throw new Error("An upload must not empty its own arena.");
    }
    this.owner = undefined;
    this.wasm.reset();
    this.filling = true;
    try {
      return upload();
    } finally {
      this.filling = false;
    }
  }

  /** Returns a function that makes sure of a kernel's data, and runs `upload` only if they are gone. */
  resident<Pointers>(upload: () => Pointers): () => Pointers {
    const owner = Symbol();
    let pointers: Pointers;
    return () => {
      if (this.owner !== owner) {
        pointers = this.acquire(upload);
        this.owner = owner;
      }
      return pointers;
    };
  }

  /** Any call into Wasm may end here, and leaves its data incomplete. */
  private outOfMemory(): never {
    this.owner = undefined;
    throw new PlatformFitError(
      "This model needs more memory than WebAssembly can have here, which is at most 4 GB.",
    );
  }

  /** The whole memory. When it grows, earlier views of it become empty. */
  private get memory(): Float64Array {
    if (this.whole.length > 0) return this.whole;
    return (this.whole = new Float64Array(this.wasm.memory.buffer));
  }

  private get memoryAsIntegers(): Int32Array {
    if (this.wholeAsIntegers.length > 0) return this.wholeAsIntegers;
    return (this.wholeAsIntegers = new Int32Array(this.wasm.memory.buffer));
  }

  /**
   * A view that is valid only until the next call into Wasm, which may grow the
   * memory.
   */
  view(ptr: Ptr, length: number): Float64Array {
    return this.memory.subarray(ptr >>> 3, (ptr >>> 3) + length);
  }

  read(ptr: Ptr, length: number): Float64Array {
    return this.memory.slice(ptr >>> 3, (ptr >>> 3) + length);
  }

  readIntegers(ptr: Ptr, length: number): Int32Array {
    return this.memoryAsIntegers.slice(ptr >>> 2, (ptr >>> 2) + length);
  }

  write(ptr: Ptr, values: ArrayLike<number>): void {
    const { memory } = this;
    const first = ptr >>> 3;
    // For a plain array, which is short, a loop is quicker than `set`.
    if (values instanceof Float64Array) memory.set(values, first);
    else for (let i = 0; i < values.length; i++) memory[first + i] = values[i];
  }

  writeIntegers(ptr: Ptr, values: ArrayLike<number>): void {
    this.memoryAsIntegers.set(values, ptr >>> 2);
  }

  copy(fromPtr: Ptr, toPtr: Ptr, length: number): void {
    const first = fromPtr >>> 3;
    this.memory.copyWithin(toPtr >>> 3, first, first + length);
  }

  /** Reads a small matrix that is stored by rows. */
  matrix(ptr: Ptr, rows: number, columns: number): number[][] {
    const { memory } = this;
    const matrix: number[][] = [];
    for (let i = 0, at = ptr >>> 3; i < rows; i++) {
      const row = new Array<number>(columns);
      for (let j = 0; j < columns; j++) row[j] = memory[at++];
      matrix.push(row);
    }
    return matrix;
  }

  /**
   * Allocates zeros with some spare room, since the kernels read two doubles at
   * a time.
   */
  zeros(length: number): Ptr {
    return this.wasm.allocate(8 * (length + 2));
  }

  doubles(values: ArrayLike<number>): Ptr {
    const ptr = this.zeros(values.length);
    this.write(ptr, values);
    return ptr;
  }

  /** Uploads arrays of equal length, one after another. */
  columns(columns: readonly ArrayLike<number>[]): Ptr {
    const rows = columns[0]?.length ?? 0;
    const ptr = this.zeros(rows * columns.length);
    columns.forEach((column, i) => this.write(ptr + 8 * i * rows, column));
    return ptr;
  }

  /** Like `columns`, but uploads only the given rows of each array. */
  picked(columns: readonly Float64Array[], rows: Int32Array): Ptr {
    const ptr = this.zeros(rows.length * columns.length);
    columns.forEach((column, index) =>
      this.setPicked(ptr + 8 * index * rows.length, column, rows),
    );
    return ptr;
  }

  setPicked(ptr: Ptr, column: Float64Array, rows: Int32Array): void {
    const { memory } = this;
    const first = ptr >>> 3;
    if (isSharedConstant(column)) {
      memory.fill(column[0], first, first + rows.length);
    } else {
      for (let i = 0, n = rows.length; i < n; i++) {
        memory[first + i] = column[rows[i]];
      }
    }
  }

  integers(values: ArrayLike<number>): Ptr {
    const ptr = this.zeros(Math.ceil(values.length / 2));
    this.writeIntegers(ptr, values);
    return ptr;
  }
}

let shared: Arena | undefined;

export function sharedArena(): Arena {
  return (shared ??= new Arena());
}
