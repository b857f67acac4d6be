import { quadratureSections } from "../../report/content/quadrature.js";
import { MODEL_FLAGS, POOL_FLAGS } from "../../report/flags.js";
import { quadrature, type QuadratureOptions } from "../../study/quadrature.js";
import { type Command, optionsOf } from "../command.js";
import { ABOUT_DATA, readData, READING } from "../data.js";
import { withProgress } from "../progress.js";
import { REPORT_FLAGS, reporter, type ReportOptions } from "../report.js";

const STUDY_FLAGS = {
  ...MODEL_FLAGS,
  method: { value: "NAME", help: "ml, since no other method uses quadrature" },
  points: {
    value: "1,5,25",
    help: "the numbers of nodes per dimension to try (default: 1 to 100, fewer with several random effects)",
  },
  ...POOL_FLAGS,
};

export const command: Command<ReportOptions> = {
  operand: "DATA",
  description: `Refits a model with adaptive and plain Gauss-Hermite rules of many sizes, and says how few nodes are enough. ${ABOUT_DATA}`,
  required: ["formula"],
  flags: { Model: STUDY_FLAGS, Output: REPORT_FLAGS, ...READING },
  examples: [
    'mixcheck quadrature toenail.csv --formula "outcome ~ treatment * time + (1 | id)" --family binomial --points 1,5,10,25,50',
  ],

  async run([path], options) {
    const asked = optionsOf(STUDY_FLAGS, options) as QuadratureOptions;
    const report = reporter(options, [path]);
    const data = await readData(path, options);
    const study = await withProgress((onProgress) =>
      quadrature(data, { ...asked, onProgress }),
    );
    await report(study, quadratureSections);
  },
};
