import { expect, test } from "vitest";
import { defineMethod, runStudy } from "../../src/index.js";

// y is 1 to 6 and loses 1 and 6; g is a, b, b, c, c, c and loses its first and last.
const study = (estimands, methods) => ({
  replications: 2,
  data: {
    size: 6,
    variables: {
      y: { to: 2, value: "j * row()" },
      g: { value: "[1, 2, 2, 3, 3, 3][row()]", levels: ["a", "b", "c"] },
    },
  },
  missingness: { y: { missing: "row() %in% [1, 6]" }, g: { missing: "row() %in% [1, 6]" } },
  estimands,
  methods,
});
const rows = Int32Array.of(0, 5);
const cells = (name, ...draws) => ({ name, rows, draws: draws.map((d) => Float64Array.from(d)) });
const fixed = defineMethod({
  name: "fixed",
  run: (original) => ({
    shape: "completed",
    imputations: {
      original,
      m: 3,
      columns: [
        cells("y1", [1, 2], [1, 3], [7, 4]),
        cells("y2", [2, 12], [2, 12], [2, 12]),
        cells("g", [1, 2], [0, 1], [0, 1]),
      ],
    },
  }),
});
const means = async (spec) =>
  Object.fromEntries(
    (await runStudy(spec, { workers: 1 })).summary
      .filter(({ metric }) => metric === "mean")
      .map(({ method, estimand, value }) => [`${method} ${estimand}`, +value.toFixed(6)]),
  );

test("each loss and point matches a calculation by hand", async () => {
  const estimands = {
    rmse: "imputation_error(y1)",
    block: 'imputation_error(y, loss = "mae")',
    median: 'imputation_error(y1, loss = "mae", point = "median")',
    scaled: 'imputation_error(y1, loss = "scaled_mae")',
    relative: 'imputation_error(y1, loss = "relative")',
    wrong: 'imputation_error(g, loss = "misclassified")',
  };
  expect(await means(study(estimands, { M: fixed }))).toEqual({
    "M rmse": +Math.sqrt((4 + 9) / 2).toFixed(6),
    "M block": 1.25,
    "M median": 1.5,
    "M scaled": 1,
    "M relative": +((2 / 2 + 3 / 7) / 2).toFixed(6),
    "M wrong": 0.5,
  });
});

test("fractions are averaged by weight, and a method that imputes nothing has no result", async () => {
  const fractions = defineMethod({
    name: "fractions",
    run: (data) => ({
      shape: "weighted",
      data: data.take([1, 2, 3, 4]),
      rows: Int32Array.of(0, 0, 5, 5),
      weights: Float64Array.of(0.75, 0.25, 1, 1),
      variance: { kind: "sample" },
    }),
  });
  const spec = study(
    { e: 'imputation_error(y1, loss = "mae")' },
    { F: fractions, CC: "complete-case" },
  );
  expect(await means(spec)).toEqual({ "F e": (1.25 + 1.5) / 2 });
});

test.each([
  ["imputation_error(g)", "no order"],
  ["imputation_error(z)", 'There is no column "z".'],
  ['imputation_error(y1, loss = "mse")', 'There is no loss "mse".'],
])("%s is refused before any work", async (text, message) => {
  await expect(runStudy(study({ e: text }, { M: fixed }))).rejects.toThrow(message);
});

test("numbers that are declared out of their order count by that order", async () => {
  const spec = study({ e: 'imputation_error(g, loss = "mae", point = "median")' }, { M: fixed });
  const values = "[30, 10, 10, 20, 20, 20][row()]";
  spec.data.variables.g = { value: values, type: "ordinal", levels: [30, 10, 20] };
  // The first level is imputed rightly, and the second where the third is true.
  expect(await means(spec)).toEqual({ "M e": 0.5 });
});
