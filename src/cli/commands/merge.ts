import { studySections } from "../../report/content/study.js";
import type { RunsFile } from "../../study/runs/file.js";
import { mergeShards } from "../../study/runs/merge.js";
import { summariseRuns } from "../../study/study.js";
import type { Command } from "../command.js";
import { REPORT_FLAGS, reporter, type ReportOptions } from "../report.js";
import { readRunsFile, warnOfMixedVersions } from "../runs-file.js";

export const command: Command<ReportOptions & { tests?: string }> = {
  operand: "FILE...",
  description:
    "Reports a study from the files that mixcheck study --out wrote: one for each shard, all finished. The result is the same as without shards.",
  flags: {
    Output: {
      tests: {
        value: "a,b",
        help: "report these tests and checks alone, and base the verdicts on them",
      },
      ...REPORT_FLAGS,
    },
  },
  examples: [
    "mixcheck merge shard-*.jsonl",
    "mixcheck merge case-3.jsonl --tests gradient,coarsened --json",
  ],

  async run(paths, options) {
    const report = reporter(options, paths);
    const files: RunsFile[] = [];
    for (const path of paths) files.push(await readRunsFile(path));
    const { tests } = options;
    const result = summariseRuns(files[0].scenario, mergeShards(files), {
      tests,
    });
    warnOfMixedVersions(files);
    await report(result, studySections);
  },
};
