/** Something the reader of a result should know before trusting it. */
export interface Note {
  /** Stable and machine-readable, such as `separation`. */
  readonly code: string;
  readonly message: string;
}
