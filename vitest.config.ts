import { defineConfig } from "vitest/config";
import { SkipReporter } from "./test/support/skip-reporter.js";

/** The tests that drive Chromium. The others need only Node. */
const BROWSER = ["test/**/*browser.test.ts"];

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: "node",
          include: ["test/**/*.test.ts"],
          exclude: BROWSER,
        },
      },
      { extends: true, test: { name: "browser", include: BROWSER } },
    ],
    reporters: ["default", new SkipReporter()],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // By default one core is left idle, which on two cores is half of them.
    maxWorkers: "100%",
  },
});
