import { configDefaults, defineConfig } from "vitest/config";

export default defineConfig({
  // The build of a rerun must not start another.
  server: { watch: { ignored: ["**/dist/**"] } },
  test: {
    include: ["test/**/*.test.mjs"],
    exclude: ["test/package/**"],
    globalSetup: ["test/support/build.mjs"],
    setupFiles: ["test/support/setup.mjs"],
    // With extra certificates, each process that a test starts would first read all of Node's own.
    env: { NODE_EXTRA_CA_CERTS: "" },
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests load the build as Node does, because it requires its heavy parts lazily.
    server: { deps: { external: [/\/dist\//] } },
    // So Vitest does not see which sources a test depends on.
    forceRerunTriggers: [...configDefaults.forceRerunTriggers, "**/{src,rules}/**/*.ts"],
  },
});
