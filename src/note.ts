/** Something the reader of a result should know before trusting it. */
export interface Note {
  /** A stable identifier for programs to test, such as `separation`. */
  readonly code: string;
  readonly message: string;
}
