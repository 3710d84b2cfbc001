import { defineConfig } from "vitest/config";
import base from "./vitest.config.mjs";

// These tests install from the registry, so `npm test` leaves them out.
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ["test/package/*.test.ts"],
    exclude: [],
    env: {},
    globalSetup: ["test/package/pack.ts"],
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
