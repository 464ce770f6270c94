import { defineConfig } from "vitest/config";

/** With the slowest of the other tests, so that `npm test` stays quick. */
const integration = [
  "test/integration/**/*.test.ts",
  "test/cli/{data-commands,design-flags}.test.ts",
  "test/methods/imputation-contract.test.ts",
  "test/methods/nonignorable/instrument.test.ts",
  "test/notebook/*.test.ts",
  "test/runner/{hostile,run-study}.test.ts",
  "test/study/samples.test.ts",
];

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: integration,
          testTimeout: 60_000,
          // The library has no global state, so test files can share a process and its imports.
          isolate: false,
        },
      },
      {
        test: {
          name: "integration",
          include: integration,
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
