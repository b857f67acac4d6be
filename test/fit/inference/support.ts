import { readFileSync } from "node:fs";
import { readDelimited } from "../../../src/data/delimited.js";
import { inProject } from "../../support/project.js";
import { rowsOf } from "../support.js";

/** A published data set as row objects, less the rows that fixtures/inference.R leaves out. */
export function publishedRows(file, { thinned = false, without } = {}) {
  const path = inProject(`test/data/published/${file}.csv`);
  return rowsOf(readDelimited(readFileSync(path), {})).filter((row, index) => {
    const i = index + 1;
    if (thinned && (i * i + 3 * i) % 17 < 4) return false;
    return !without || Object.keys(without).some((x) => row[x] !== without[x]);
  });
}
