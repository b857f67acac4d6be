import type { Reporter, TestModule } from "vitest/node";
import { HAS_REFERENCE_DATA } from "./reference-data.js";

/** With the reference data at hand, .ci/run allows no test to be skipped. */
const SKIPS_FAIL = Boolean(process.env.MIXCHECK_CI) && HAS_REFERENCE_DATA;

/** Ends a run with what was skipped, and why. A test gives its reason to `skip()`. */
export class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const skipped = modules.flatMap((module) => [
      ...module.children.allTests("skipped"),
    ]);
    const unexplained = [];
    for (const test of skipped) {
      const result = test.result();
      const line = `${test.module.relativeModuleId} > ${test.fullName}`;
      if (result.state === "skipped" && result.note) {
        console.log(`Skipped ${line}: ${result.note}.`);
      } else unexplained.push(line);
    }
    // Outside CI, these are mostly tests that a name filter left out.
    if (process.env.MIXCHECK_CI) {
      for (const line of unexplained) console.log(`Skipped ${line}.`);
    }
    if (SKIPS_FAIL && skipped.length > 0) {
      console.error(
        "The reference data are present, so no test may be skipped.",
      );
      process.exitCode = 1;
    }
  }
}
