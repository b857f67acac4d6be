// Where the data are that may not be distributed with the project.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { inProject } from "./project.js";

export const REFERENCE_FOLDER =
  process.env.MIXCHECK_REFERENCE_DATA ?? inProject("../shared/data");

/** An unrelated folder at the default place does not count. */
export const HAS_REFERENCE_DATA = [
  "respiratory-4visits",
  "amenorrhea",
  "salamander",
].some((name) => existsSync(join(REFERENCE_FOLDER, `${name}.csv`)));
