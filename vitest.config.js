import { defineConfig } from "vitest/config";

const integration = "test/integration/**/*.test.ts";

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [integration],
          testTimeout: 60_000,
          // The library has no global state, so test files can share a process and its imports.
          isolate: false,
        },
      },
      {
        test: {
          name: "integration",
          include: [integration],
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
