import type { Command } from "../command.js";

type Entry = [summary: string, load: () => Promise<{ command: Command }>];

/** Each command is loaded only when it is asked for, to keep start-up short. */
export const COMMANDS: Record<string, Entry> = {
  fit: ["fit a mixed model", () => import("./fit.js")],
  diagnose: [
    "fit it, and test its random and fixed parts",
    () => import("./diagnose.js"),
  ],
  quadrature: [
    "see how many quadrature nodes a model needs",
    () => import("./quadrature.js"),
  ],
  limit: [
    "find the limits of a wrong model's estimates",
    () => import("./limit.js"),
  ],
  study: ["simulate the tests' size and power", () => import("./study.js")],
  merge: ["report a study from its shards", () => import("./merge.js")],
  report: [
    "report a result that was saved as JSON",
    () => import("./report.js"),
  ],
  "from-r": [
    "serve the R package's mixcheck(model)",
    () => import("./from-r.js"),
  ],
};
