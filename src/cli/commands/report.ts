import { sectionsOf } from "../../report/content/index.js";
import { readResult } from "../../report/saved/read.js";
import type { Command } from "../command.js";
import { readBytes } from "../files.js";
import {
  DETAILED_REPORT_FLAGS,
  reporter,
  type ReportOptions,
} from "../report.js";

export const command: Command<ReportOptions> = {
  operand: "FILE",
  description:
    "Reports a result that another command printed with --json, without running it again.",
  flags: { Output: DETAILED_REPORT_FLAGS },
  examples: ["mixcheck report result.json --html report.html"],

  async run([path], options) {
    const report = reporter(options, [path], false);
    const json = new TextDecoder().decode(await readBytes(path));
    await report(readResult(json), (result) =>
      sectionsOf(result, { details: options.details }),
    );
  },
};
