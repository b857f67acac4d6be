const constants = [new Float64Array(0), new Float64Array(0)];

/**
 * A constant column that callers share, and must not write to. In a browser,
 * allocating a column can cost as much as a hundred loops over it.
 */
export function constantColumn(value: 0 | 1, length: number): Float64Array {
  if (constants[value].length !== length) {
    constants[value] = new Float64Array(length).fill(value);
  }
  return constants[value];
}

/** Whether a column is one of those, so that its rows need not be read. */
export function isSharedConstant(column: Float64Array): boolean {
  return column === constants[0] || column === constants[1];
}
