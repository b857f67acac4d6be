import { InputError } from "../errors.js";
import { requireWhole } from "../options.js";
import { type CellFormat, PLAIN_FORMAT } from "./cells.js";

/**
 * Options for reading a file. Each is detected unless it is given, and is also
 * a flag of the command.
 */
export interface ReadOptions {
  /** The character between cells, or "tab" or "space". */
  delimiter?: string;
  /**
   * The decimal mark, "." or ",". The other mark may then separate thousands.
   */
  decimal?: string;
  /**
   * The text encoding, by a name that TextDecoder knows, such as
   * "windows-1250".
   */
  encoding?: string;
  /** A sheet's name, or its number from 1. */
  sheet?: string | number;
  /** The number of lines to skip above the header. */
  skip?: number;
  /** Additional codes for a missing value: "-99", or "age=-99" for one column. */
  missing?: string | readonly string[];
  /** Columns in which a blank cell stands for the value above it. */
  fill?: string | readonly string[];
  /**
   * Makes wide data long. It names the new column of visits, as "Days", and may
   * say which columns to stack, as "Days: score_*" or "time: score = pre, post".
   */
  long?: string;
}

const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

export function givenDelimiter({ delimiter }: ReadOptions): string | undefined {
  if (delimiter === undefined) return undefined;
  const character = DELIMITER_NAMES.get(delimiter) ?? delimiter;
  if (/^[^\w"\r\n\uFEFF]$/.test(character)) return character;
  throw new InputError(
    `--delimiter must be one punctuation mark, "tab" or "space", not "${delimiter}".`,
  );
}

export function givenSkip({ skip }: ReadOptions): number | undefined {
  if (skip !== undefined) requireWhole("skip", skip, 0);
  return skip;
}

export function givenFormat({
  decimal,
  missing = [],
}: ReadOptions): CellFormat {
  if (decimal !== undefined && decimal !== "." && decimal !== ",") {
    throw new InputError(`--decimal must be "." or ",", not "${decimal}".`);
  }
  const marks = [missing].flat().map((mark) => String(mark).trim());
  return {
    decimal: decimal ?? ".",
    thousands: decimal !== undefined,
    missing: new Set([...PLAIN_FORMAT.missing, ...marks]),
    missingNumbers: marks
      .filter(Boolean)
      .map((mark) => Number(mark.replace(",", ".")))
      .filter(Number.isFinite),
  };
}
