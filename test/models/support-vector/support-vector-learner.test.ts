import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { KernelMatrix } from "../../../src/models/support-vector/kernel-matrix.js";
import { solveDual } from "../../../src/models/support-vector/solve-dual.js";
import { filled, gather, scaled } from "../../../src/numerics/vectors.js";
import { codesOf, columnsOf, fitLearner, trainingRows } from "../training-rows.js";

const R = JSON.parse(
  readFileSync(new URL("../../fixtures/support-vector.json", import.meta.url), "utf8"),
);
const all = columnsOf(...R.columns, R.group);
const rows = R.y.length;
const own = all.map((x) => x.slice(0, rows));
const others = all.map((x) => x.slice(rows));
const training = trainingRows(own, R.y, { levels: [0, 0, 0, 3] });
const fit = (options, data = training) =>
  fitLearner({ learner: "support-vector", ...options }, data);
const closeTo = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));

// e1071 keeps its kernels in single precision.
test.each(R.fits)(
  "predictions match e1071's with $options",
  ({ options, predictions, supportVectors }) => {
    const fitted = fit({ ...options, tolerance: 1e-9 });
    expect([...fitted.predict(others)]).toEqual(closeTo(predictions, 3));
    expect(fitted.details.supportVectors).toBe(supportVectors);
    expect(fitted.diagnostics).toEqual([]);
  },
);

test("the tube that ν chooses gives the same fit as ε", () => {
  const byNu = fit({ nu: 0.4, tolerance: 1e-9 });
  const byEpsilon = fit({ epsilon: byNu.details.epsilon, tolerance: 1e-9 });
  expect([...byNu.predict(others)]).toEqual(closeTo(byEpsilon.predict(others), 6));
});

const points = [own[0], own[2]];
const y = scaled(training.outcome, 0.3, -3);
const kernel = { kind: "gaussian", gamma: 0.5 };
const solve = (columns, outcome, costs, tube, cached) =>
  solveDual(new KernelMatrix(columns, kernel, cached), outcome, costs, {
    tube,
    tolerance: 1e-8,
    maxIterations: 1e6,
  });

test.each([{ epsilon: 0.1 }, { nu: 0.5 }])("a cost of 2 is a row given twice, with %o", (tube) => {
  const costs = y.map((_, i) => 1 + (i % 2));
  const copies = [...y.keys()].flatMap((i) => (i % 2 ? [i, i] : [i]));
  const weighted = solve(points, y, costs, tube);
  const repeated = solve(
    points.map((x) => gather(x, copies)),
    gather(y, copies),
    filled(copies.length, 1),
    tube,
  );
  const merged = new Float64Array(rows);
  copies.forEach((row, k) => {
    merged[row] += repeated.coefficients[k];
  });
  expect([...weighted.coefficients]).toEqual(closeTo(merged, 3));
  expect(weighted.intercept).toBeCloseTo(repeated.intercept, 5);
});

test.each([{ epsilon: 0.1 }, { nu: 0.5 }])(
  "a cache of two rows changes nothing, with %o",
  (tube) => {
    const costs = filled(rows, 1);
    expect(solve(points, y, costs, tube, 1)).toEqual(solve(points, y, costs, tube));
  },
);

test("running out of iterations is reported", () => {
  expect(codesOf(fit({ iterations: 5 }))).toEqual(["not-converged"]);
});

test("a tube that holds every row predicts the middle of the outcomes", () => {
  const middle = (Math.min(...R.y) + Math.max(...R.y)) / 2;
  expect(fit({ epsilon: 50 }).predict(others)[0]).toBeCloseTo(middle, 9);
});

test("options that would have no effect are refused, and so is a kernel that overflows", () => {
  expect(() => fit({ nu: 0.5, epsilon: 0.1 })).toThrow(/option epsilon/);
  expect(() => fit({ degree: 2 })).toThrow(/option degree/);
  expect(() => fit({ kernel: "linear", gamma: 1 })).toThrow(/option gamma/);
  expect(() => fit({ kernel: "polynomial", degree: 20, gamma: 1e9 })).toThrow(/overflows/);
});
