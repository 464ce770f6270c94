import { expect, test } from "vitest";
import { singularValues, symmetricEigen } from "../../src/numerics/decompositions.js";
import { FitError } from "../../src/numerics/errors.js";
import { levenbergMarquardt } from "../../src/numerics/levenberg-marquardt.js";
import {
  cholesky,
  choleskyInverse,
  multiply,
  sandwich,
  solve,
} from "../../src/numerics/matrices.js";
import { numericalJacobian, solveEquations } from "../../src/numerics/newton.js";
import { findPositiveRoot, findRoot } from "../../src/numerics/roots.js";
import { suggest } from "../../src/numerics/suggest.js";

const of = (...x) => Float64Array.from(x);
const expectNear = (ours, expected, digits = 10) =>
  expect([...ours]).toEqual(expected.map((x) => expect.closeTo(x, digits)));

test("products, factors and inverses match hand calculation", () => {
  expectNear(multiply(of(1, 2, 3, 4, 5, 6), of(1, 0, -1), 2), [-2, -2]);
  expectNear(sandwich(of(1, 2), of(4, 2, 2, 10), 1), [52]);
  expectNear(cholesky(of(4, 2, 2, 10), 2), [2, 0, 1, 3]);
  expectNear(choleskyInverse(of(2, 0, 1, 3), 2), [10 / 36, -2 / 36, -2 / 36, 4 / 36]);
  expectNear(solve(of(0, 1e-20, 1e20, 1e20), of(2e-20, 5e20), 2), [3, 2]);
});

test("singular and undefined matrices have no factor and no solution", () => {
  for (const matrix of [of(1, 2, 2, 4), of(0, 0, 0, 1), of(Number.NaN, 0, 0, 1)]) {
    expect([cholesky(matrix, 2), solve(matrix, of(1, 1), 2)]).toEqual([undefined, undefined]);
  }
});

test("decompositions come largest first, and refuse NaN", () => {
  const { values, vectors } = symmetricEigen(of(2, 1, 1, 2), 2);
  expectNear([...values, vectors[0][0] * vectors[0][1]], [3, 1, 0.5]);
  expectNear(singularValues(of(3, 2, 2, 2, 3, -2), 2), [5, 3]);
  expectNear(singularValues(of(3, 2, 2, 3, 2, -2), 3), [5, 3]);
  expect(() => singularValues(of(1, Number.NaN, 0, 1), 2)).toThrow(FitError);
  expect(() => symmetricEigen(of(1, 0, 0, Infinity), 2)).toThrow(FitError);
});

test("roots are found to full precision, or refused", () => {
  expect(findRoot((x) => x ** 3 - 2, 0, 1e6)).toBeCloseTo(Math.cbrt(2), 15);
  expect(findPositiveRoot((x) => Math.log(x) + 300, 1) / Math.exp(-300)).toBeCloseTo(1, 12);
  expect(() => findRoot((x) => x * x + 1, -1, 1)).toThrow(FitError);
  expect(() => findRoot((x) => (Math.abs(x) < 0.5 ? Number.NaN : x), -1, 1)).toThrow(FitError);
});

test("numerical slopes do not depend on a parameter's units or origin", () => {
  expectNear(
    numericalJacobian(([x]) => of(Math.tanh(x - 1e8)), of(1e8)),
    [1],
    5,
  );
  expectNear(
    numericalJacobian(([x]) => of(1e12 + x), of(0)),
    [1],
    7,
  );
  expectNear(
    numericalJacobian(([x, y]) => of(x * y, Math.exp(y)), of(2, 0)),
    [0, 2, 0, 1],
    7,
  );
});

test("Newton's method damps a step that would diverge, and reports no root", () => {
  expectNear(solveEquations({ values: ([x]) => of(Math.atan(x - 1)) }, of(9)), [1]);
  expect(solveEquations({ values: ([x]) => of(x * x + 1) }, of(3))).toBeUndefined();
});

test("Levenberg-Marquardt follows Rosenbrock's valley", () => {
  const residuals = ([x, y]) => ({
    values: of(10 * (y - x * x), 1 - x),
    jacobian: of(-20 * x, 10, -1, 0),
  });
  expectNear(levenbergMarquardt(residuals, of(-1.2, 1)).point, [1, 1], 7);
});

test("a suggestion is a near word, else the choices", () => {
  expect(suggest("Maen", ["median", "mean"])).toBe('Did you mean "mean"?');
  expect(suggest("q", ["x", "y"])).toBe("Choose from: x, y.");
});
