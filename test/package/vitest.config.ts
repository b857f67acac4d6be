import { defineConfig } from "vitest/config";

// Apart from the other tests: packing rebuilds dist/, and installing takes a while.
export default defineConfig({
  test: {
    include: ["test/package/install.ts"],
    reporters: ["verbose"],
    testTimeout: 120_000,
    hookTimeout: 400_000,
  },
});
