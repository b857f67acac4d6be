import { readFileSync } from "node:fs";
import { readDelimited } from "../../../src/data/delimited.js";
import { inProject } from "../../support/project.js";

/** A published data set as row objects, less the rows that fixtures/inference.R leaves out. */
export function publishedRows(file, { thinned = false, without } = {}) {
  const path = inProject(`test/data/published/${file}.csv`);
  const table = readDelimited(readFileSync(path), {});
  const cellOf = (name, row) => {
    if (table.kind(name) === "number") return table.numbers(name)[row];
    const { levels, codes } = table.factor(name);
    return levels[codes[row]];
  };
  return Array.from({ length: table.rowCount }, (_, row) =>
    Object.fromEntries(table.names.map((name) => [name, cellOf(name, row)])),
  ).filter((row, index) => {
    const i = index + 1;
    if (thinned && (i * i + 3 * i) % 17 < 4) return false;
    return !without || Object.keys(without).some((x) => row[x] !== without[x]);
  });
}
