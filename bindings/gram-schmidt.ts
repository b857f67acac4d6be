import { Arena } from "./arena.js";

/** Designs are built between the calls of other kernels, whose data must stay in place. */
let arena: Arena | undefined;

export interface Orthogonalised {
  /** The root mean square of each column's residuals on those before it. */
  readonly sizes: readonly number[];
  /** The weights of the original columns in each new one; all 0 if it is aliased. */
  readonly combinations: readonly number[][];
  /** Reads a new column, before the next call. */
  column(index: number): Float64Array;
}

/** Modified Gram-Schmidt, as assembly/math/gram-schmidt.ts describes it. */
export function gramSchmidt(
  columns: readonly Float64Array[],
  unit: number,
  aliased: number,
): Orthogonalised {
  const own = (arena ??= new Arena());
  const count = columns.length;
  const rows = columns[0]?.length ?? 0;
  return own.acquire(() => {
    const columnsPtr = own.columns(columns);
    const sizesPtr = own.zeros(count);
    const combinationsPtr = own.zeros(count * count);
    own.wasm.orthogonalise(
      columnsPtr,
      rows,
      count,
      unit,
      aliased,
      sizesPtr,
      combinationsPtr,
    );
    return {
      sizes: own.matrix(sizesPtr, 1, count)[0],
      combinations: own.matrix(combinationsPtr, count, count),
      column: (index) => own.read(columnsPtr + 8 * index * rows, rows),
    };
  });
}

/**
 * The least-squares coefficients and residuals of `values` on orthogonal columns.
 * `into` may be `values` itself.
 */
export function regress(
  values: Float64Array,
  columns: readonly Float64Array[],
  into: Float64Array = new Float64Array(values.length),
): { coefficients: number[]; residuals: Float64Array } {
  const own = (arena ??= new Arena());
  const rows = values.length;
  return own.acquire(() => {
    const residualsPtr = own.doubles(values);
    const columnPtr = own.zeros(rows);
    const coefficients = columns.map((column) => {
      own.write(columnPtr, column);
      const squares = own.wasm.columnDot(columnPtr, columnPtr, rows);
      return own.wasm.projectOut(columnPtr, squares, residualsPtr, rows);
    });
    into.set(own.view(residualsPtr, rows));
    return { coefficients, residuals: into };
  });
}
