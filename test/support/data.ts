// The data sets that tests read.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe } from "vitest";
import { readDelimited } from "../../src/data/delimited.js";
import { inProject } from "./project.js";
import { HAS_REFERENCE_DATA, REFERENCE_FOLDER } from "./reference-data.js";

const read = (folder, name) =>
  readDelimited(readFileSync(join(folder, `${name}.csv`)), {});

export const exampleData = (name) => read(inProject("examples/data"), name);

export const TOENAIL = {
  formula: "outcome ~ treatment * time + (1 | id)",
  family: "binomial",
};

export const fixtureData = (name) => read(inProject("test/data/sets"), name);

/** Call it within a test of `describeWithReference`. */
export const referenceData = (name) => read(REFERENCE_FOLDER, name);

/** A `describe` whose tests are skipped, with the reason, without the reference data. */
export function describeWithReference(name, defineTests) {
  describe(name, () => {
    beforeEach(({ skip }) => {
      skip(
        !HAS_REFERENCE_DATA,
        "needs reference data that may not be distributed; MIXCHECK_REFERENCE_DATA names their folder",
      );
    });
    defineTests();
  });
}
