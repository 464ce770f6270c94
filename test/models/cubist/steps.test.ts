import { expect, test } from "vitest";
import { meanShift, medianShift } from "../../../src/models/cubist/centring.js";
import { blend } from "../../../src/models/cubist/model-tree.js";
import { fitNodeModel, valuesAt } from "../../../src/models/cubist/node-model.js";
import { pruneRules } from "../../../src/models/cubist/prune-rules.js";
import { predictByRules } from "../../../src/models/cubist/rules.js";
import { fitLeastSquares } from "../../../src/models/least-squares.js";
import { DeviationReduction } from "../../../src/models/tree/deviation-reduction.js";
import { growTree, presort } from "../../../src/models/tree/grow-tree.js";
import { indices } from "../../../src/numerics/order.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { covariance, dot, filled, variance } from "../../../src/numerics/vectors.js";
import { columnsOf } from "../training-rows.js";

const ROWS = 60;
const random = RandomStream.from("cubist steps");
const common = random.normals(ROWS);
const columns = Array.from({ length: 8 }, () => common.map((value) => value + random.normal()));
const y = common.map((_, i) => columns[0][i] - columns[3][i] + Math.exp(random.normal()));
const weights = random.uniforms(ROWS).map((value) => 0.5 + value);
const [ones, rows] = [filled(ROWS, 1), indices(ROWS)];

test("a split is the one that leaves the least weighted standard deviation", () => {
  const spread = (members) => {
    const total = (value) => members.reduce((sum, i) => sum + weights[i] * value(i), 0);
    const centre = total((i) => y[i]) / total(() => 1);
    return Math.sqrt(total(() => 1) * total((i) => (y[i] - centre) ** 2));
  };
  const splits = columns.flatMap((x, column) =>
    [...x].map((cut) => {
      const sides = [true, false].map((below) => [...rows].filter((i) => x[i] < cut === below));
      return { column, left: sides[0], remaining: spread(sides[0]) + spread(sides[1]) };
    }),
  );
  const [best] = splits
    .filter(({ left }) => left.length > 0)
    .sort((a, b) => a.remaining - b.remaining);
  const limits = {
    minLeaf: 0.1,
    minSplit: 1,
    maxDepth: 1,
    criterion: new DeviationReduction(y, weights),
  };
  const features = columns.map((values) => presort({ values, levels: 0 }));
  const tree = growTree(features, { y, classes: 0 }, limits, weights);
  expect([tree.feature[0], [...tree.members.subarray(0, tree.end[1])]]).toEqual([
    best.column,
    best.left,
  ]);
});

test("dropping terms by updates agrees with fitting every smaller model afresh", () => {
  const fitOf = (terms) => {
    const { residuals, coefficients } = fitLeastSquares(
      [ones, ...terms.map((j) => columns[j])],
      y,
      weights,
    );
    const size = terms.length + 1;
    return {
      terms,
      coefficients,
      error: ((ROWS + size) / (ROWS - size)) * dot(residuals.map(Math.abs), weights),
    };
  };
  let best = fitOf([...columns.keys()]);
  for (;;) {
    const [next] = best.terms
      .map((_, k) => fitOf(best.terms.toSpliced(k, 1)))
      .sort((a, b) => a.error - b.error);
    if (next.error > best.error) break;
    best = next;
  }
  const model = fitNodeModel({ columns, y, weights }, rows, [...columns.keys()]);
  expect(best.terms.length).toBeLessThan(6);
  expect([...columns.keys()].filter((j) => model.slopes[j] !== 0)).toEqual(best.terms);
  expect([model.intercept, ...best.terms.map((j) => model.slopes[j]), model.error]).toEqual(
    [...best.coefficients, best.error].map((value) => expect.closeTo(value, 9)),
  );
});

test("smoothing gives the child the published share", () => {
  const child = { intercept: 1, slopes: Float64Array.of(1.5, 0, 0, -1.5, 0, 0, 0, 0) };
  const parent = { intercept: 0, slopes: Float64Array.of(0, 0.2, 0, 0, 0, 0, 0, 0) };
  const [own, above] = [child, parent].map((model) =>
    valuesAt(model, columns, rows).map((value, i) => y[i] - value),
  );
  const share =
    (variance(above) - covariance(own, above)) / variance(own.map((value, i) => value - above[i]));
  const { slopes } = blend(child, parent, { columns, y, weights: ones }, rows);
  expect([slopes[0], slopes[1]]).toEqual([
    expect.closeTo(1.5 * share, 10),
    expect.closeTo(0.2 * (1 - share), 10),
  ]);
});

const below = (column, side = true) => ({ column, cut: 0, below: side });
const constant = (intercept, ...conditions) => ({
  conditions,
  model: { intercept, slopes: new Float64Array(2) },
  least: -Infinity,
  most: Infinity,
});

test("pruning drops the conditions that do not matter, and the rules that then repeat", () => {
  const cases = {
    columns: columns.slice(0, 2),
    y: columns[1].map((value) => (value < 0 ? 1 : 5)),
    weights,
  };
  const leaves = [true, false].flatMap((side) => [
    constant(1, below(0, side), below(1)),
    constant(5, below(0, side), below(1, false)),
  ]);
  expect(pruneRules(leaves, cases).rules).toEqual([
    constant(1, below(1)),
    constant(5, below(1, false)),
  ]);
});

test("overlapping rules are averaged, and a removed rule serves only where no other does", () => {
  const set = { rules: [constant(1, below(0)), constant(4, below(1))], reserves: [constant(9)] };
  expect([...predictByRules(set, columnsOf([-1, -1, 1, 1], [-1, 1, -1, 1]))]).toEqual([
    2.5, 1, 4, 9,
  ]);
});

test("a rule is centred on its predictions as its limits leave them", () => {
  const [values, counts] = [columns[0], y.map((value) => Math.max(value, 0))];
  const residuals = (shift) =>
    counts.map((count, i) => count - Math.min(Math.max(values[i] + shift, 0), 3));
  expect(dot(residuals(meanShift(values, counts, weights, [0, 3])), weights)).toBeCloseTo(0, 8);
  const error = (shift) => dot(residuals(shift).map(Math.abs), weights);
  const grid = Array.from({ length: 2001 }, (_, k) => error(k / 100 - 10));
  expect(error(medianShift(values, counts, weights, [0, 3]))).toBeLessThanOrEqual(
    Math.min(...grid),
  );
});
