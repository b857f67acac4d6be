import { base64 } from "../build/wasm.js";
import { FitError } from "../src/errors.js";
import type { Exports, Ptr } from "./exports.js";

let compiled: WebAssembly.Module | undefined;

/** The Wasm is compiled on first use. */
function instantiate(): Exports {
  if (!compiled) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    compiled = new WebAssembly.Module(bytes);
  }
  return new WebAssembly.Instance(compiled).exports as unknown as Exports;
}

/**
 * The Wasm memory, which holds the data of one owner at a time. A kernel that
 * finds another owner there uploads its data again, which costs far less than
 * one pass over them. So nothing is ever freed by hand, and memory use does not
 * grow over many fits.
 */
export class Arena {
  readonly wasm: Exports = instantiate();
  private owner: symbol | undefined;

  /** Empties the memory and lets `upload` fill it. */
  acquire<Result>(owner: symbol | undefined, upload: () => Result): Result {
    this.owner = undefined;
    this.wasm.reset();
    try {
      const result = upload();
      this.owner = owner;
      return result;
    } catch (cause) {
      if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
      throw new FitError(
        "This model needs more than the 4 GB of memory that WebAssembly can address.",
        { cause },
      );
    }
  }

  isOwnedBy(owner: symbol): boolean {
    return this.owner === owner;
  }

  /**
   * A view that is valid only until the next call into Wasm, which may grow the
   * memory.
   */
  view(ptr: Ptr, length: number): Float64Array {
    return new Float64Array(this.wasm.memory.buffer, ptr >>> 0, length);
  }

  read(ptr: Ptr, length: number): Float64Array {
    return this.view(ptr, length).slice();
  }

  /** Reads a small matrix that is stored by rows. */
  matrix(ptr: Ptr, rows: number, columns: number): number[][] {
    const view = this.view(ptr, rows * columns);
    const matrix: number[][] = [];
    for (let i = 0, at = 0; i < rows; i++) {
      const row: number[] = [];
      while (row.length < columns) row.push(view[at++]);
      matrix.push(row);
    }
    return matrix;
  }

  /**
   * Allocates zeros with some spare room, since the kernels read two doubles at
   * a time.
   */
  zeros(length: number): Ptr {
    if (length >= 2 ** 27) {
      throw new WebAssembly.RuntimeError("Block too large");
    }
    return this.wasm.allocate(8 * (length + 2));
  }

  doubles(values: ArrayLike<number>): Ptr {
    return this.columns([values]);
  }

  /** Uploads arrays of equal length, one after another. */
  columns(columns: readonly ArrayLike<number>[]): Ptr {
    const rows = columns[0]?.length ?? 0;
    const ptr = this.zeros(rows * columns.length);
    const view = this.view(ptr, rows * columns.length);
    columns.forEach((column, index) => view.set(column, index * rows));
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
    const view = this.view(ptr, rows.length);
    for (let i = 0; i < rows.length; i++) view[i] = column[rows[i]];
  }

  integers(values: ArrayLike<number>): Ptr {
    const ptr = this.zeros(Math.ceil(values.length / 2));
    new Int32Array(this.wasm.memory.buffer, ptr >>> 0, values.length).set(
      values,
    );
    return ptr;
  }
}

let shared: Arena | undefined;

export function sharedArena(): Arena {
  return (shared ??= new Arena());
}
