import { readFileSync } from "node:fs";

/** Values from R: see fixtures/distributions.R. */
export const reference = JSON.parse(
  readFileSync(new URL("fixtures/distributions.json", import.meta.url), "utf8"),
);

export function relativeError(actual, expected) {
  return Math.abs(actual / expected - 1);
}
