/** The entry of every worker thread. A task runs there only if listed here. */
import { bootstrapTask } from "./diagnostics/bootstrap.js";
import { serve } from "./parallel/serve.js";

serve([bootstrapTask]);
