/** The entry of every worker thread. A task runs there only if listed here. */
import { serve } from "./parallel/serve.js";

serve([]);
