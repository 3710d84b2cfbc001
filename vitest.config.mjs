import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.mjs"],
    exclude: ["test/package/**"],
    setupFiles: ["test/support/setup.mjs"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests load the build as Node does, because it requires its heavy parts lazily.
    server: { deps: { external: [/\/dist\//] } },
  },
});
