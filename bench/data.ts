import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import { fit } from "mixcheck";

export type Columns = Record<string, ArrayLike<number | string>>;

export const inProject = (path: string): string =>
  resolve(fileURLToPath(new URL("..", import.meta.url)), path);

export const TOENAIL = {
  file: inProject("examples/data/toenail.csv"),
  formula: "outcome ~ treatment * time + (1 | id)",
};

/** An object of plain columns, as a user's program would hold them. */
export function readColumns(file: string): Columns {
  const { data, meta } = Papa.parse<Record<string, number | string>>(
    readFileSync(file, "utf8"),
    {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
    },
  );
  return Object.fromEntries(
    (meta.fields ?? []).map((name) => [name, data.map((row) => row[name])]),
  );
}

/** The file is removed when the process ends. */
function temporaryFile(): string {
  const folder = mkdtempSync(join(tmpdir(), "mixcheck-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return join(folder, "data.csv");
}

const EXPORT = `a <- commandArgs(TRUE)
data <- getExportedValue(a[1], a[2])[all.vars(as.formula(a[3]))]
write.csv(na.omit(data), a[4], row.names = FALSE)`;

/** Writes the rows and columns that a formula uses of a data set in R, such as `lme4::InstEval`. */
export function csvFromR(name: string, formula: string): string {
  const file = temporaryFile();
  execFileSync("Rscript", [
    "-e",
    EXPORT.replaceAll("\n", "; "),
    ...name.split("::"),
    formula,
    file,
  ]);
  return file;
}

export function temporaryCsv(columns: Columns): string {
  const values = Object.values(columns);
  const lines = Array.from(values[0], (_, row) =>
    values.map((column) => column[row]).join(","),
  );
  const file = temporaryFile();
  writeFileSync(file, `${Object.keys(columns)}\n${lines.join("\n")}\n`);
  return file;
}

/** These hold every parameter, so that `fit` only builds a model to simulate from. */
const FIXED = { "(Intercept)": -0.5, x: 1, t: 1 };
const TRUTHS = {
  "(1 | g)": { "var((Intercept) | g)": 2 },
  "(1 + t | g)": {
    "var((Intercept) | g)": 2,
    "var(t | g)": 3,
    "cov((Intercept), t | g)": 0.5,
  },
};

/** A trial with an arm x and visit times t; no two clusters are alike. */
export function simulateTrial(
  clusters: number,
  size: number,
  effects: keyof typeof TRUTHS = "(1 | g)",
  family: "binomial" | "gaussian" = "binomial",
): { formula: string; data: Columns } {
  const rows = Array.from({ length: clusters * size }, (_, row) => row);
  const jitter = (row: number): number => (row * Math.SQRT2) % 1;
  const design = {
    g: rows.map((row) => Math.floor(row / size)),
    x: rows.map((row) => Math.floor(row / size) % 2),
    t: rows.map((row) => +(((row % size) + jitter(row)) / size).toFixed(6)),
  };
  const formula = `y ~ x + t + ${effects}`;
  const truth = fit(
    { ...design, y: rows.map((row) => row % 2) },
    {
      formula,
      family,
      points: 1,
      hold: {
        ...FIXED,
        ...TRUTHS[effects],
        ...(family === "gaussian" && { "var(residual)": 1 }),
      },
    },
  );
  return { formula, data: { ...design, y: truth.simulate({ seed: 1 }) } };
}
