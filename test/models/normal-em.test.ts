import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fitNormalEm } from "../../src/models/normal-em.js";
import { patternedRows } from "../../src/models/patterned-rows.js";
import { gather, mean, variance } from "../../src/numerics/vectors.js";

const stored = JSON.parse(
  readFileSync(new URL("../fixtures/normal-em.json", import.meta.url), "utf8"),
);
const settings = { tolerance: 1e-12, iterations: 5000 };

function standardised(data) {
  return Object.values(data).map((cells) => {
    const observed = Float64Array.from(cells.filter((cell) => cell !== null));
    const [centre, scale] = [mean(observed), Math.sqrt(variance(observed))];
    return Float64Array.from(cells, (cell) => ((cell ?? Number.NaN) - centre) / scale);
  });
}

function expectSameFit(fit, expected) {
  expect(fit.status).toBe("converged");
  for (const key of ["mean", "covariance"]) {
    expect([...fit[key]]).toEqual(Array.from(expected[key], (value) => expect.closeTo(value, 8)));
  }
}

describe("EM for the multivariate normal", () => {
  const columns = standardised(stored.simulated.data);

  test.each(Object.keys(stored))("equals Amelia's on the %s data", (name) => {
    const rows = patternedRows(standardised(stored[name].data));
    expectSameFit(fitNormalEm(rows, settings), stored[name]);
  });

  test("a weight is the same as repeating the row", () => {
    const rows = patternedRows(columns);
    const weights = Float64Array.from(rows.source, (row) => row % 4);
    const repeated = [...rows.source].flatMap((row) => Array(row % 4).fill(row));
    const expanded = patternedRows(columns.map((column) => gather(column, repeated)));
    expectSameFit(fitNormalEm(rows, { ...settings, weights }), fitNormalEm(expanded, settings));
  });

  test("a ridge averages in that many uncorrelated rows", () => {
    const rows = patternedRows([Float64Array.of(-1, 1, -1, 1), Float64Array.of(-1, 1, -1, 1)]);
    const expected = { mean: [0, 0], covariance: [1, 0.8, 0.8, 1] };
    expectSameFit(fitNormalEm(rows, { ...settings, ridge: 1 }), expected);
  });

  test("it names a column that repeats an earlier one, and owns up to stopping early", () => {
    const repeated = patternedRows([columns[0], columns[2], columns[2], columns[3]]);
    expect(fitNormalEm(repeated, settings)).toEqual({ status: "singular", column: 2 });
    const hurried = fitNormalEm(patternedRows(columns), { ...settings, iterations: 3 });
    expect(hurried.status).toBe("unconverged");
  });
});
