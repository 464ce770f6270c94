import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { designOf } from "../../../src/methods/chained/design.js";
import { RunningGram } from "../../../src/methods/chained/running-gram.js";
import { variableOf } from "../../../src/methods/chained/variable.js";
import { fitLeastSquares } from "../../../src/models/least-squares.js";
import { choleskySolve } from "../../../src/numerics/matrices.js";
import { filled, gather, mean, variance } from "../../../src/numerics/vectors.js";
import { categories, chained, codesOf, completed, drawsOf, simulator, table } from "./simulate.js";

const { each, noise, lose, random } = simulator(600, "chains");
const x = noise();
const [a, b] = [0, 1].map(() => each((i) => x[i] + random.normal()));
const kind = categories(
  "nominal",
  3,
  lose(
    each(() => random.index(3)),
    0.1,
  ),
);
const data = table({ x, a: lose(a, 0.2), b: lose(b, 0.2), kind });

test("the number of workers and of other chains changes no number", async () => {
  const one = await chained(data, { iterations: 3 }, { workers: 1 });
  const three = await chained(data, { iterations: 3 }, { workers: 3 });
  expect([three.columns, three.details, three.diagnostics]).toEqual([
    one.columns,
    one.details,
    one.diagnostics,
  ]);
  expect(completed(await chained(data, { iterations: 3, m: 2 }), 1)).toEqual(completed(one, 1));
});

test("traces end at the mean and spread of the imputations", async () => {
  const { details, columns } = await chained(data, { m: 3, iterations: 4 });
  const last = columns[1].draws[2];
  const [means, sds] = details.traces.filter(({ column }) => column === "b");
  expect([means.statistic, means.chains.length, means.chains[2].length]).toEqual(["mean", 3, 4]);
  expect([means.chains[2][3], sds.chains[2][3]]).toEqual([mean(last), Math.sqrt(variance(last))]);
  expect(Object.keys(details.rHat)).toEqual(["a", "b", "kind"]);
  expect(JSON.parse(JSON.stringify(details))).toEqual(details);
});

test("changing units, by 1e-9 to 1e12, changes the imputations only by those units", async () => {
  const rescaled = table({
    x: x.map((value) => 1e6 + value),
    a: data.column("a").values.map((value) => 1e-9 * value),
    b: data.column("b").values.map((value) => 1e12 * value),
    kind,
  });
  const draws = async (of) => drawsOf(await chained(of, { imputer: "normal", m: 1 }), "a");
  const [plain, scaled] = [await draws(data), await draws(rescaled)];
  expect([...scaled].map((value) => 1e9 * value)).toEqual(
    [...plain].map((value) => expect.closeTo(value, 6)),
  );
});

test.each([1, 1e9])(
  "the running Gram matrix gives the slopes of QR after imputations of size %f",
  (size) => {
    const variables = data.columns.map((column, index) => variableOf(column, index, false));
    const frame = variables.map(({ values }) => values.map((value) => value || 0));
    const gram = new RunningGram(
      frame,
      variables.flatMap(({ terms }) => terms),
    );
    const redraw = (variable, draw) =>
      gram.update(variable, variable.missing, () => {
        for (const row of variable.missing) frame[variable.index][row] = draw();
      });
    redraw(variables[2], () => size * random.normal());
    redraw(variables[3], () => random.index(3));
    redraw(variables[2], () => random.normal());

    const target = variables[1];
    const { terms, lower, response } = designOf(
      { frame, target, predictors: variables.toSpliced(1, 1), gram },
      target.value,
    );
    const columns = terms.map(({ variable, level }) =>
      gather(frame[variable], target.observed).map((value) =>
        level < 0 ? value : +(value === level),
      ),
    );
    const { coefficients } = fitLeastSquares(
      [filled(target.observed.length, 1), ...columns],
      gather(target.values, target.observed),
    );
    expect([...choleskySolve(lower, response.products)]).toEqual(
      [...coefficients.subarray(1)].map((slope) => expect.closeTo(slope, 10)),
    );
  },
);

test("a nearly perfect predictor is kept, with its own tiny noise", async () => {
  const y = lose(
    each((i) => x[i] + 1e-10 * random.normal()),
    0.5,
  );
  const imputed = await chained(table({ x, y }), { imputer: "normal" });
  const errors = completed(imputed)
    .y.map((value, i) => value - x[i])
    .filter((_, i) => Number.isNaN(y[i]));
  expect(1e10 * Math.sqrt(variance(errors))).toBeCloseTo(1, 0);
  expect(imputed.diagnostics).toEqual([]);
});

const together = lose(x, (i) => (x[i] > 0 ? 0.6 : 0.1));
const hide = (values) => values.map((value, i) => (Number.isNaN(together[i]) ? Number.NaN : value));
const total = each((i) => a[i] + b[i]);

test.each([
  [
    "a copy in other units",
    { copy: hide(a.map((value) => 2.2 * value)) },
    "near-duplicate",
    (v, i) => v.copy[i] - 2.2 * v.a[i],
  ],
  [
    "a total",
    { b, total: hide(total) },
    "collinear-columns",
    (v, i) => v.total[i] - v.a[i] - v.b[i],
  ],
  [
    "a total and its other part",
    { total: hide(total), b: hide(b) },
    "collinear-columns",
    (v, i) => v.total[i] - v.a[i] - v.b[i],
  ],
])("a column missing together with %s keeps its relations", async (_, others, code, gap) => {
  const imputed = await chained(table({ x, a: hide(a), ...others }), { imputer: "normal" });
  // Chains stuck at their starting values give a slope of 0.4 to 0.6.
  const [slope] = (await estimate(imputed, { estimand: "lm(a ~ x).x" })).estimates;
  expect(Math.abs(slope.estimate - 1)).toBeLessThan(3 * slope.se);
  expect(slope.se).toBeLessThan(0.1);
  expect(codesOf(imputed)).toContain(code);
  const values = completed(imputed);
  expect(Math.max(...x.map((_, i) => Math.abs(gap(values, i))))).toBeLessThan(1e-6);
});

test("chains that are stuck in a passive loop are reported", async () => {
  const options = {
    imputer: "normal",
    passive: { twice: "2 * a" },
    predictors: { a: "x + twice" },
  };
  const imputed = await chained(table({ x, a: hide(a) }), options);
  expect(imputed.diagnostics).toMatchObject([
    { level: "warning", code: "not-converged", column: "a" },
  ]);
});

test("an empty column and text keep their holes, each with a warning", async () => {
  const remark = {
    name: "remark",
    type: "text",
    cells: Array.from(x, (_, i) => (i ? `r${i}` : null)),
  };
  const imputed = await chained(
    table({ x, a: hide(a), empty: filled(600, Number.NaN) }).withColumns([remark]),
  );
  expect(imputed.diagnostics.map(({ level, code, column }) => [level, code, column])).toEqual([
    ["warning", "not-imputed", "empty"],
    ["warning", "not-imputed", "remark"],
  ]);
});
