import { readFileSync } from "node:fs";
import { exampleData, fixtureData } from "../support/data.js";

/** Values from lme4, glmmTMB and nlme: see fixtures/peers.R. */
export const peers = JSON.parse(
  readFileSync(new URL("fixtures/peers.json", import.meta.url), "utf8"),
);

export const dataOf = (name) =>
  name === "soybean" ? exampleData(name) : fixtureData(name);
