import { InputError } from "../../errors.js";
import { workerNotes } from "../../parallel/worker-group.js";
import { studySections } from "../../report/content/study.js";
import { POOL_FLAGS } from "../../report/flags.js";
import { headerLine, lineOf } from "../../study/runs/file.js";
import { readShard } from "../../study/runs/run-table.js";
import { readStudy, simulateRuns } from "../../study/runs/simulate.js";
import { summariseRuns } from "../../study/study.js";
import { counted } from "../../wording.js";
import type { Command } from "../command.js";
import { refuseUnwritable } from "../files.js";
import { print, printJson, printMessage } from "../output.js";
import { withProgress } from "../progress.js";
import { REPORT_FLAGS, reporter, type ReportOptions } from "../report.js";
import {
  openRunsFile,
  readEarlierRuns,
  warnOfMixedVersions,
} from "../runs-file.js";
import { ABOUT_SCENARIO, readScenario } from "../scenario.js";

/** The version in package.json, which the build inserts. */
declare const VERSION: string;

interface Options extends ReportOptions {
  out?: string;
  shard?: string;
  workers?: number;
}

export const command: Command<Options> = {
  operand: "SCENARIO",
  description: `Simulates data from a true model, and reports how often each test rejects the fitted one. ${ABOUT_SCENARIO}`,
  flags: {
    Running: {
      out: {
        value: "FILE",
        help: "keep each run in this file, and resume from it if it exists",
      },
      shard: {
        value: "I/N",
        help: "make only the Ith of N parts, for mixcheck merge; without --out, its runs are printed",
      },
      ...POOL_FLAGS,
    },
    Output: REPORT_FLAGS,
  },
  examples: [
    "mixcheck study examples/scenarios/huang-2009-case-3.json --out case-3.jsonl",
    "mixcheck study scenario.json --shard 2/8 --out shard-2.jsonl",
  ],

  async run([path], { out, shard, workers, html, json }) {
    const { scenario } = readStudy(await readScenario(path));
    const header = { version: VERSION, shard: readShard(shard), scenario };
    const printsRuns = shard !== undefined && !out;
    if (out !== undefined) refuseUnwritable(out, [path]);
    if (html !== undefined && (header.shard.count > 1 || printsRuns)) {
      throw new InputError(
        "A shard has no report. Give --html to mixcheck merge.",
      );
    }
    const report = reporter({ html, json }, out ? [path, out] : [path]);
    const earlier = out ? await readEarlierRuns(out, header) : undefined;
    if (earlier) warnOfMixedVersions([earlier, header]);
    const runs = earlier?.runs ?? [];

    await withProgress(async (onProgress) => {
      const options = { shard, workers, onProgress, finished: runs };
      const fresh = simulateRuns(scenario, options);
      if (earlier) {
        printMessage(`Resuming after ${counted(runs.length, "run")}.`);
      }
      if (printsRuns) await print(headerLine(header));
      const keep = out ? openRunsFile(out, header, earlier) : undefined;
      for await (const run of fresh) {
        keep?.(run);
        if (printsRuns) await print(lineOf(run));
        runs.push(run);
      }
    });
    for (const { message } of workerNotes(workers)) printMessage(message);

    if (printsRuns) return;
    if (header.shard.count === 1) {
      return report(summariseRuns(scenario, runs), studySections);
    }
    if (json) {
      await printJson({ schema: 1, shard: header.shard, runs: runs.length });
    } else {
      await print(
        `Shard ${shard} is finished, with ${counted(runs.length, "run")}.\n`,
      );
    }
  },
};
