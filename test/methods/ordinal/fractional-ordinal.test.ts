import { expect, test } from "vitest";
import { dataset, estimate, FitError, InputError, impute } from "../../../src/index.js";
import { expectClose, items, nudgedErrors, R, weighted } from "./reference.js";

const use = { use: "fractional-ordinal", columns: ["y1", "y2"] };
const design = { weights: "w" };
const MODELS = ["parameter(marginal)", "parameter(transitional)"];
const ESTIMANDS = ["gk_gamma(y1, y2)", "proportion(y2 == 1)", "total(y1)", "lm(y2 ~ x).x"];
const run = (data, estimand, options = {}, settings = {}) =>
  estimate(data, { estimand, method: { ...use, ...options }, ...settings });
const values = ({ estimates }) => estimates.map((entry) => entry.estimate);
const errors = ({ estimates }) => estimates.map((entry) => entry.se);
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const ratios = (a, b) => errors(a).map((se, k) => se / errors(b)[k]);

test("the models, and their errors, are those of the paper's EM algorithm run in R", async () => {
  const result = await run(items, MODELS);
  expectClose(values(result), R.plain.coefficients, 6);
  expectClose(errors(result), R.plain.se, 5);
  expect(result.estimates.map(({ term }) => term).join(" ")).toBe(
    "1|2 2|3 x z 1|2 2|3 3|4 x z y12 y13",
  );
});

test.each(Object.keys(R.weighted))("weighted %s fractions are EM's limit", async (link) => {
  const imputed = await impute(weighted, { method: { ...use, link }, design });
  expectClose(imputed.result.weights, R.weighted[link].weights, 6);
  expectClose(
    values(await estimate(imputed, { estimand: MODELS })),
    R.weighted[link].coefficients,
    6,
  );
});

test("four units expand into the nine rows of the paper's Table 1", async () => {
  const y1 = [1, 2, null, null, 1, 2, 2, 1];
  const y2 = [2, null, 1, null, 1, 1, 2, 2];
  const { result } = await impute({ y1, y2 }, { method: use });
  const rows = result.data.toRows().map((row, m) => `${result.rows[m] + 1}:${row.y1}${row.y2}`);
  expect(rows.slice(0, 9).join(" ")).toBe("1:12 2:21 2:22 3:11 3:21 4:11 4:12 4:21 4:22");
  const sums = y1.map(() => 0);
  result.rows.forEach((row, m) => void (sums[row] += result.weights[m]));
  expectClose(
    sums,
    y1.map(() => 1),
    12,
  );
});

test.each(["logit", "cloglog"])(
  "the linearised %s variance is that of numerical derivatives of the whole procedure",
  async (link) => {
    const estimand = [...ESTIMANDS, "parameter(transitional).x"];
    const at = (w) => run({ ...items, w }, estimand, { link }, { design });
    const expected = await nudgedErrors(weighted.w, async (w) => values(await at(w)));
    const ours = errors(await at(weighted.w));
    expectClose(
      ours.map((se, k) => se / expected[k]),
      [1, 1, 1, 1, 1],
      4,
    );
  },
);

test("with nothing missing, it is the analysis of the complete data", async () => {
  const data = { x: items.x, y1: R.data.a, y2: R.data.b };
  const estimand = ESTIMANDS.slice(0, 3);
  const [ours, full] = [
    await run(data, estimand),
    await estimate(data, { estimand, method: "full-data" }),
  ];
  expectClose([...values(ours), ...errors(ours)], [...values(full), ...errors(full)], 10);
});

test("the units of weights and predictors change nothing", async () => {
  const rescaled = {
    ...items,
    x: items.x.map((x) => 1e7 + 1e4 * x),
    w: weighted.w.map((w) => 1e6 * w),
  };
  const [before, after] = await Promise.all(
    [weighted, rescaled].map((data) => run(data, ESTIMANDS.slice(0, 2), {}, { design })),
  );
  expectClose([...values(after), ...errors(after)], [...values(before), ...errors(before)], 8);
});

test.each(["full", "one-step"])(
  "a %s jackknife of clusters nears the linearised variance",
  async (refit) => {
    // Six copies make the estimates nearly linear in the weights of the clusters.
    const copies = (column) => Array.from({ length: 6 }, () => column).flat();
    const data = Object.fromEntries(Object.entries(weighted).map(([name, x]) => [name, copies(x)]));
    data.psu = data.x.map((_, i) => (i * (i + 7) + Math.floor(i / 150)) % 149);
    const estimand = [...ESTIMANDS.slice(0, 2), "parameter(transitional).y13"];
    const settings = { design: { ...design, cluster: "psu" } };
    const jackknife = await run(data, estimand, { variance: "jackknife", refit }, settings);
    expectClose(ratios(jackknife, await run(data, estimand, {}, settings)), [1, 1, 1], 1);
  },
);

test("the bootstrap resamples units, not imputed rows", async () => {
  const estimand = ESTIMANDS.slice(0, 2);
  const bootstrap = await run(items, estimand, { resamples: 400 });
  // Four Monte Carlo errors of a standard error from 400 resamples.
  for (const ratio of ratios(bootstrap, await run(items, estimand))) {
    expect(Math.abs(ratio - 1)).toBeLessThan(4 / Math.sqrt(2 * 400));
  }
});

test("a resample that loses a level takes one step, and is counted", async () => {
  const rare = items.y2.indexOf(4);
  const y2 = items.y2.map((y, i) => (i === rare ? 5 : y));
  const result = await run({ ...items, y2 }, "mean(y2)", { resamples: 20 });
  expect(codes(result)).toContain("one-step-replicates");
  expect(errors(result)[0] / errors(await run({ ...items, y2 }, "mean(y2)"))[0]).toBeLessThan(2);
});

test("text levels are imputed in their order, and a level that nobody chose is reported", async () => {
  const levels = ["never", "rarely", "sometimes", "often"];
  const y1 = items.y1.map((y) => y && ["never", "sometimes", "often"][y - 1]);
  const data = dataset({ ...items, y1 }, { types: { y1: { type: "ordinal", levels } } });
  const result = await run(data, ESTIMANDS[0]);
  expectClose(values(result), values(await run(items, ESTIMANDS[0])), 10);
  expect(codes(result)).toContain("empty-level");
});

test("by default the items are the incomplete columns, and a redundant predictor is reported", async () => {
  const data = { ...items, twice: items.x.map((x) => 2 * x) };
  const result = await estimate(data, { estimand: "mean(y1)", method: use.use });
  expect(codes(result)).toEqual(["item-order", "dropped-predictor"]);
  const named = await run(items, "mean(y1)", { columns: result.details.items, predictors: "." });
  expectClose(values(result), values(named), 10);
});

const nominal = dataset(
  { ...items, y1: items.y1.map((y) => y && "abc"[y - 1]) },
  { types: { y1: "nominal" } },
);
test.each([
  [items, { columns: "y1" }, InputError, /takes two columns/],
  [items, { columns: ["y1", "x"], predictors: "z" }, InputError, /limit for an ordinal item/],
  [nominal, {}, InputError, /no order/],
  [items, { predictors: "x + y1" }, InputError, /one of the items/],
  [{ ...items, x: items.x.with(0, null) }, { predictors: "x" }, InputError, /must be observed/],
  [items, { variance: "linearised", resamples: 9 }, InputError, /Only the bootstrap/],
  [
    { ...items, y2: items.y1.map((y, i) => (y ? null : R.data.b[i])) },
    {},
    FitError,
    /No row has both/,
  ],
  [{ ...items, y2: items.y2.map((y) => y && 1) }, {}, FitError, /fewer than two/],
  [{ ...items, z: R.data.b }, {}, FitError, /no single finite fit/],
])("bad input %# is refused with its cause", async (data, options, kind, cause) => {
  const error = await run(data, "mean(y2)", options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(kind);
  expect(error.message).toMatch(cause);
});
