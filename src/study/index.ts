export { limit, type LimitResult } from "./limit/limit.js";
export type { Run } from "./runs/record.js";
export { type RunOptions, simulateRuns } from "./runs/simulate.js";
export type { Scenario } from "./scenario/schema.js";
export {
  study,
  type StudyOptions,
  summariseRuns,
  type SummaryOptions,
} from "./study.js";
export type { StudyResult } from "./summary/result.js";
