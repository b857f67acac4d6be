import type { RunsFile } from "../../study/runs/file.js";
import { mergeShards } from "../../study/runs/merge.js";
import { type Command, JSON_FLAGS } from "../command.js";
import { readRunsFile } from "../runs-file.js";
import { report } from "./study.js";

export const command: Command<{ tests?: string; json?: boolean }> = {
  operand: "FILE...",
  description:
    "Reports a study from the files that mixcheck study --out wrote: one for each shard, all finished. The result is that of one whole run.",
  flags: {
    Output: {
      tests: {
        value: "a,b",
        help: "report these tests alone, and base the verdicts on them",
      },
      ...JSON_FLAGS,
    },
  },
  examples: [
    "mixcheck merge shard-*.jsonl",
    "mixcheck merge case-3.jsonl --tests gradient,coarsened --json",
  ],

  async run(paths, options) {
    const files: RunsFile[] = [];
    for (const path of paths) files.push(await readRunsFile(path));
    await report(files[0].scenario, mergeShards(files), options);
  },
};
