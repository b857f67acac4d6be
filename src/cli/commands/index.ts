import type { Command } from "../command.js";

/** A command without a summary is not listed, since only a program calls it. */
type Entry = [summary: string, load: () => Promise<{ command: Command }>];

/** Each command is loaded only when it is asked for, to keep start-up short. */
export const COMMANDS: Record<string, Entry> = {
  fit: ["fit a mixed model", () => import("./fit.js")],
  diagnose: [
    "fit it, and name and repair its faults",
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
  "from-r": ["", () => import("./from-r.js")],
};
