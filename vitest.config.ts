import { defineConfig } from "vitest/config";
import { SkipReporter } from "./test/support/skip-reporter.js";

/** The tests that drive Chromium. The others need only Node. */
const BROWSER = ["test/**/*browser.test.ts"];
const ALL = ["test/**/*.test.ts"];

const TIMEOUTS = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // With `extends`, a project's copy of maxWorkers would override the flag.
    projects: [
      {
        test: {
          name: "node",
          include: ALL,
          exclude: BROWSER,
          // Files share their modules, which saves loading and compiling them
          // for each. A file that needs fresh ones calls vi.resetModules().
          isolate: false,
          ...TIMEOUTS,
        },
      },
      { test: { name: "browser", include: BROWSER, ...TIMEOUTS } },
    ],
    reporters: ["default", new SkipReporter()],
    // By default one core is left idle, which on two cores is half of them.
    maxWorkers: "100%",
  },
});
