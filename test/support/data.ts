// The data sets that tests read.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe } from "vitest";
import { readDelimited } from "../../src/data/delimited.js";
import { inProject } from "./project.js";

/** Holds the data that may not be distributed with the project. */
const REFERENCE =
  process.env.MIXCHECK_REFERENCE_DATA ?? inProject("../shared/data");

const read = (folder, name) =>
  readDelimited(readFileSync(join(folder, `${name}.csv`)), {});

export const exampleData = (name) => read(inProject("examples/data"), name);

export const TOENAIL = {
  formula: "outcome ~ treatment * time + (1 | id)",
  family: "binomial",
};

export const fixtureData = (name) => read(inProject("test/data/sets"), name);

/** Call it within a test of `describeWithReference`. */
export const referenceData = (name) => read(REFERENCE, name);

export const describeWithReference = describe.skipIf(!existsSync(REFERENCE));
