// Tells formats apart by their first bytes.
import { InputError } from "../../errors.js";

export type Format =
  "gzip" | "xlsx" | "spss" | "stata" | "parquet" | "json" | "delimited";

/* eslint-disable no-control-regex -- Binary signatures hold control characters. */
const SIGNATURES: [RegExp, Format][] = [
  [/^\x1F\x8B/, "gzip"],
  [/^PK\x03\x04/, "xlsx"],
  [/^\$FL[23]/, "spss"],
  [/^<stata_dta>|^[\x66-\x73][\x01\x02]\x01/, "stata"],
  [/^PAR1[\x00-\x19]/, "parquet"],
];

const SAVE_AS = "Save the table as UTF-8 CSV or as xlsx.";
const UNPACK = "Unpack it first; only gzip is read as it is.";

/** Files that are not read, each with the way to one that is. */
const OTHER_FORMATS: [RegExp, description: string, advice?: string][] = [
  [
    /^\0{12}\xC2\xEA\x81[\x60\x63]/,
    "a SAS data set",
    'Export it with PROC EXPORT, or in R with write.csv(haven::read_sas("data.sas7bdat"), "data.csv").',
  ],
  [
    /^HEADER RECORD\*{7}LIB/,
    "a SAS transport file (xpt)",
    'Export it with PROC EXPORT, or in R with write.csv(haven::read_xpt("data.xpt"), "data.csv").',
  ],
  [
    /^X\n\0\0\0[\x02\x03]|^A\n[23]\n\d{6}\n/,
    "an R object (rds)",
    'In R, export it with write.csv(readRDS("data.rds"), "data.csv").',
  ],
  [
    /^RD[XA][23]\n/,
    "an R workspace (RData)",
    "In R, load() it and export the table with write.csv().",
  ],
  [
    /^.{0,200}SPSS PORT FILE/s,
    "an SPSS portable file (por)",
    "In SPSS, save it as sav.",
  ],
  [
    /^.{36}ENCRYPTEDSAV/s,
    "an encrypted SPSS file",
    "In SPSS, save it without a password.",
  ],
  [/^\xD0\xCF\x11\xE0/, "an old or password-protected Excel workbook (xls)"],
  [
    /^ARROW1\0|^FEA1\0/,
    "an Arrow or Feather file",
    "Write the table as Parquet or CSV.",
  ],
  [/^SQLite format 3\0/, "an SQLite database", "Export the table as CSV."],
  [
    /^\x89HDF|^MATLAB \d\.\d MAT-file/,
    "an HDF5 or MATLAB file",
    "Export the table as CSV.",
  ],
  [/^BZh\d1AY/, "compressed with bzip2 (or is an R data file)", UNPACK],
  [/^\xFD7zXZ/, "compressed with xz (or is an R data file)", UNPACK],
  [
    /^\x28\xB5\x2F\xFD|^7z\xBC\xAF|^Rar!\x1A/,
    "a Zstandard, 7z or RAR archive",
    UNPACK,
  ],
  [
    /^.{257}ustar[\0 ]/s,
    "a tar archive",
    "Unpack it, and give the table within.",
  ],
  [/^%PDF/, "a PDF document"],
  [/^\xFF\xFE\0\0|^\0\0\xFE\xFF/, "encoded as UTF-32"],
];

/** A byte-order mark and blank space, also in UTF-16. */
const TEXT_START = /^(?:\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF)?\s*/;
/* eslint-enable no-control-regex */

export function refusal(description: string, advice = SAVE_AS): InputError {
  return new InputError(`The file is ${description}. ${advice}`);
}

/** Refuses a format that is known but not read. */
export function recognise(bytes: Uint8Array): Format {
  const start = String.fromCharCode(...bytes.subarray(0, 1024));
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) return known[1];
  for (const [signature, description, advice] of OTHER_FORMATS) {
    if (signature.test(start)) throw refusal(description, advice);
  }
  const text = start.replaceAll("\0", "").replace(TEXT_START, "");
  if (/^<[!?a-z]/i.test(text)) throw refusal("HTML or XML");
  return /^(?:\[\s*[{[]|\{\s*")/.test(text) ? "json" : "delimited";
}
