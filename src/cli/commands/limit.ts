import { limitSections } from "../../report/content/limit.js";
import { limit } from "../../study/limit/limit.js";
import type { Command } from "../command.js";
import { REPORT_FLAGS, reporter, type ReportOptions } from "../report.js";
import { ABOUT_SCENARIO, readScenario } from "../scenario.js";

export const command: Command<ReportOptions> = {
  operand: "SCENARIO",
  description: `Finds the limits of a binary model's estimates as the number of clusters grows, on observed and on coarsened data. A cluster may have up to 16 rows. ${ABOUT_SCENARIO}`,
  flags: { Output: REPORT_FLAGS },
  examples: ["mixcheck limit examples/scenarios/huang-2009-case-1.json"],

  async run([path], options) {
    const report = reporter(options, [path]);
    await report(limit(await readScenario(path)), limitSections);
  },
};
