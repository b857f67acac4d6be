// `mixcheck fit` as a program of its own, which main.ts runs from a code cache.
import { command } from "./commands/fit.js";
import { fail, runCommand } from "./run.js";

runCommand("fit", command, process.argv.slice(3)).catch(fail);
