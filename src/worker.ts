/** The entry of every worker thread. A task runs there only if listed here. */
import { taskOf } from "./batch/analysis.js";
import { diagnosing } from "./batch/diagnose-each.js";
import { fitting } from "./batch/fit-each.js";
import { bootstrapTask } from "./diagnostics/engine/bootstrap.js";
import { comparisonTask } from "./diagnostics/findings/comparison.js";
import { intervalTask } from "./fit/inference/bootstrap-task.js";
import { serve } from "./parallel/serve.js";
import { quadratureTask } from "./study/quadrature-task.js";
import { studyTask } from "./study/runs/run.js";

serve([
  taskOf(fitting),
  taskOf(diagnosing),
  quadratureTask,
  bootstrapTask,
  intervalTask,
  studyTask,
  comparisonTask,
]);
