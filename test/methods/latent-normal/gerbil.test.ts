import { describe, expect, test } from "vitest";
import { completeDataset, InputError, readData } from "../../../src/index.js";
import { pnorm } from "../../../src/numerics/normal.js";
import { covariance, mean, variance } from "../../../src/numerics/vectors.js";
import { codesOf, drawsOf, run, simulator, table } from "./simulate.js";

const gerbil = (data, options) => run("gerbil", data, options);
const share = (values, holds) => mean(values.map((value, i) => +holds(value, i)));

test.each(["gerbil", "latent-normal", "rank-copula"])(
  "%s completes the penguins with no options and no warning, and reports its mixing",
  async (use) => {
    const penguins = await readData("examples/penguins.csv");
    const imputed = await run(use, penguins);
    expect(completeDataset(imputed, 4).incompleteColumns()).toEqual([]);
    expect(imputed.diagnostics).toEqual([]);
    expect(Object.keys(imputed.details.rHat).sort()).toEqual(penguins.incompleteColumns().sort());
    expect(imputed.details.traces[0].chains[4]).toHaveLength(100);
  },
);

test("chains that have not settled are reported", async () => {
  const { noise, each, lose } = simulator(400, "slow");
  const [x, e] = [noise(), noise()];
  const y = lose(
    each((i) => x[i] + 0.1 * e[i]),
    (i) => +(x[i] > -1),
  );
  expect(codesOf(await gerbil(table({ x, y }), { iterations: 12 }))).toContain("not-converged");
});

test("a normal column's draws have the mean and variance of the predictive t distribution", async () => {
  const { noise, each } = simulator(15, "t");
  const [x, e] = [noise().with(14, 2), noise()];
  const y = each((i) => (i < 14 ? 3 + x[i] + e[i] : Number.NaN));
  const [xs, ys] = [x.slice(0, 14), y.slice(0, 14)];
  const slope = covariance(xs, ys) / variance(xs);
  const squares = 13 * (variance(ys) - slope * covariance(xs, ys));
  const spread = (squares / 10) * (1 + 1 / 14 + (2 - mean(xs)) ** 2 / (13 * variance(xs)));
  const m = 1500;
  const draws = drawsOf(
    await gerbil(table({ x, y }), { margins: "normal", m, iterations: 6 }),
    "y",
  );
  const centre = mean(ys) + slope * (2 - mean(xs));
  expect(Math.abs(mean(draws) - centre)).toBeLessThan(3.5 * Math.sqrt(spread / m));
  // The kurtosis of t on 12 degrees of freedom is 3.75.
  expect(Math.abs(variance(draws) / spread - 1)).toBeLessThan(3.5 * Math.sqrt(2.75 / m));
});

test("a binary column's draws have the predictive probability of a probit model", async () => {
  const x = Float64Array.from({ length: 21 }, (_, i) => (i < 20 ? (i - 9.5) / 6 : 1));
  const b = Float64Array.from([..."00010000100110101101", "?"], Number);
  let [mass, event] = [0, 0];
  for (let a = -2.5; a < 2; a += 0.1) {
    for (let slope = -2; slope < 3; slope += 0.1) {
      let density = 1;
      for (let i = 0; i < 20; i++) density *= pnorm((2 * b[i] - 1) * (a + slope * x[i]));
      mass += density;
      event += density * pnorm(a + slope);
    }
  }
  const data = table({ x, b: ["binary", [0, 1], b] });
  const draws = drawsOf(await gerbil(data, { margins: "normal", m: 800, iterations: 12 }), "b");
  expect(Math.abs(mean(draws) - event / mass)).toBeLessThan(3.5 * Math.sqrt(0.25 / 800));
});

test.each([
  ["gerbil", "nominal"],
  ["gerbil", "ordinal"],
  ["gerbil", "count"],
  ["latent-normal", "nominal"],
  ["latent-normal", "count"],
  ["rank-copula", "nominal"],
  ["rank-copula", "count"],
])("%s keeps the uneven shares of a %s column", async (use, type) => {
  const shares = [0.8, 0.03, 0.12, 0.05];
  const values = Float64Array.from({ length: 600 }, (_, i) =>
    i < 400 ? +(i >= 320) + +(i >= 332) + +(i >= 380) : Number.NaN,
  );
  const column = type === "count" ? values : [type, ["a", "b", "c", "d"], values];
  const imputed = await run(use, table({ y: column }), {
    m: 12,
    iterations: 30,
    ...(use === "latent-normal" && { margins: "empirical" }),
  });
  const draws = drawsOf(imputed, "y");
  for (const [code, p] of shares.entries()) {
    const error = Math.sqrt((p * (1 - p) * (1 / 200 + 1 / 400)) / 12);
    expect(Math.abs(share(draws, (value) => value === code) - p)).toBeLessThan(3.5 * error);
  }
});

describe("predictors", () => {
  const { noise, each, lose } = simulator(400, "predictors");
  const [x, w, e, f] = [noise(), noise(), noise(), noise()];
  const a = each((i) => x[i] + w[i] + 0.5 * e[i]);
  const b = each((i) => a[i] + 0.5 * f[i]);
  const data = table({ x, w, b: lose(b, (i) => +(i < 100)), a: lose(a, (i) => +(i >= 300)) });
  const slopeOfFirst = (imputed, name, on) => {
    const { rows, draws } = imputed.columns.find((column) => column.name === name);
    const given = Float64Array.from(rows, (row) => on[row]);
    return mean(Float64Array.from(draws, (draw) => covariance(draw, given) / variance(given)));
  };

  test("are by default the complete columns and the earlier incomplete ones", async () => {
    const { details } = await gerbil(data, { iterations: 1 });
    expect(details.predictors).toEqual({ b: ["x", "w"], a: ["x", "w", "b"] });
  });

  test("that are named come first, and a dependency works in both directions", async () => {
    const imputed = await gerbil(data, { predictors: { b: "a", a: 1 }, iterations: 20 });
    expect(imputed.details.predictors).toEqual({ a: [], b: ["a"] });
    expect(slopeOfFirst(imputed, "b", a)).toBeCloseTo(1, 0.7);
    expect(slopeOfFirst(imputed, "a", b)).toBeCloseTo(0.9, 0.7);
  });

  test("that are left out have no effect, where the rest keep theirs", async () => {
    const imputed = await gerbil(data, { predictors: ["w"], iterations: 20 });
    const explained = covariance(w.slice(0, 100), x.slice(0, 100));
    expect(slopeOfFirst(imputed, "b", x)).toBeCloseTo(explained, 0.4);
    expect(slopeOfFirst(imputed, "b", w)).toBeCloseTo(1, 0.4);
  });

  test.each([
    [{ predictors: { a: "b", b: "a" } }, /circle: b on a on b/],
    [{ predictors: { a: "log(x)" } }, /predictors\.a of gerbil.*must be a column/],
    [{ predictors: { aa: "x" } }, /Did you mean "a"/],
    [{ predictors: "x", columns: ["a", "b"] }, /column "x".*columns leaves it out/],
    [{ semicontinuous: "q" }, /option semicontinuous of gerbil.*"q"/],
    [{ skip: { a: { when: "x", value: 0 } } }, /skip\.a of gerbil.*not a condition/],
    [{ skip: { a: { when: "v > 0", value: 0 } } }, /"v" is not defined/],
    [{ skip: { a: { when: "x > 0", value: "none" } } }, /Give a number/],
    [{ skip: { a: { when: "a > 0", value: 0 } } }, /circle/],
  ])("%j is refused", async (options, message) => {
    const error = await gerbil(data, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

test("a semicontinuous column's spike and amount may depend on a predictor in opposite ways", async () => {
  const { noise, each, lose } = simulator(1500, "spike");
  const [x, e, f] = [noise(), noise(), noise()];
  const y = each((i) => (x[i] + e[i] > 0 ? Math.exp(-x[i] + 0.5 * f[i]) : 0));
  const data = table({ x, y: lose(y, 0.4) });
  const imputed = await gerbil(data, { semicontinuous: "y", m: 2, iterations: 30 });
  const { values } = completeDataset(imputed, 0).modelled("y");
  const { rows } = imputed.columns[0];
  const positive = rows.filter((row) => values[row] > 0);
  const xs = Float64Array.from(positive, (row) => x[row]);
  const logs = Float64Array.from(positive, (row) => Math.log(values[row]));
  expect(positive.length / rows.length).toBeCloseTo(0.5, 0.8);
  expect(mean(xs)).toBeCloseTo(1 / Math.sqrt(Math.PI), 0.4);
  expect(covariance(xs, logs) / variance(xs)).toBeCloseTo(-1, 0.4);
  expect(imputed.diagnostics[0].message).toMatch(/spike at 0/);
});

describe("skips", () => {
  const { noise, each, lose } = simulator(800, "skips");
  const [x, e, f, g] = [noise(), noise(), noise(), noise()];
  const smokes = each((i) => +(x[i] + e[i] > 0.5));
  const amount = each((i) => smokes[i] * (20 + 3 * x[i] + 3 * f[i]));
  const smoker = ["binary", ["no", "yes"], lose(smokes, 0.2)];
  const skip = { amount: { when: 'smoker == "no"', value: 0 } };

  test("keep every completed row consistent, and recover the share and the amount", async () => {
    const data = table({ x, amount: lose(amount, 0.3), smoker });
    const imputed = await gerbil(data, { skip, m: 4, iterations: 30 });
    expect(codesOf(imputed)).toEqual(["deduced-from-skip"]);
    expect(imputed.details.predictors).toEqual({ smoker: ["x"], amount: ["x"] });
    for (let index = 0; index < 4; index++) {
      const [a, s] = ["amount", "smoker"].map(
        (name) => completeDataset(imputed, index).modelled(name).values,
      );
      expect(a.map((value) => +(value > 0))).toEqual(s);
      expect(Math.abs(mean(s) - mean(smokes))).toBeLessThan(0.02);
      expect(Math.abs(mean(a) / mean(s) - mean(amount) / mean(smokes))).toBeLessThan(0.6);
    }
  });

  test("fill blank cells, add their level, and pass on to the questions that follow", async () => {
    const asked = (values, when) =>
      lose(values, (i) => (when(i) && !Number.isNaN(smoker[2][i]) ? 0.2 : 1));
    const kind = each((i) => +(g[i] > 0));
    const data = table({
      x,
      packs: asked(f.map(Math.exp), (i) => smokes[i] && kind[i]),
      kind: ["binary", ["pipe", "cigarette"], asked(kind, (i) => smokes[i])],
      smoker,
    });
    const imputed = await gerbil(data, {
      m: 1,
      iterations: 20,
      skip: {
        packs: { when: 'kind != "cigarette"', value: 0 },
        kind: { when: 'smoker == "no"', value: "none" },
      },
    });
    const rows = completeDataset(imputed, 0).toRows();
    const seen = new Set(rows.map((row) => `${row.smoker} ${row.kind} ${Math.sign(row.packs)}`));
    expect([...seen].sort()).toEqual(["no none 0", "yes cigarette 1", "yes pipe 0"]);
    expect(completeDataset(imputed, 0).incompleteColumns()).toEqual([]);
    expect(codesOf(imputed)).toContain("added-level");
  });

  test("keep an answer that contradicts them, with a warning", async () => {
    const row = smoker[2].indexOf(0);
    const data = table({ x, amount: lose(amount, 0.3).with(row, 7), smoker });
    const imputed = await gerbil(data, { skip, m: 1, iterations: 2 });
    expect(completeDataset(imputed, 0).modelled("amount").values[row]).toBe(7);
    expect(imputed.diagnostics.find(({ code }) => code === "skip-conflict").message).toMatch(
      /^1 rows/,
    );
  });
});

test("an exact relation to two of many complete predictors is recovered", async () => {
  const { noise, each, lose } = simulator(300, "wide");
  const columns = Object.fromEntries([...Array(9).keys()].map((j) => [`x${j}`, noise()]));
  const y = each((i) => columns.x8[i] - columns.x0[i]);
  const imputed = await gerbil(table({ ...columns, y: lose(y, 0.2) }), { margins: "normal", m: 1 });
  const { rows, draws } = imputed.columns[0];
  // The ridge leaves a residual standard deviation near 0.01.
  for (const [k, row] of rows.entries()) expect(draws[0][k]).toBeCloseTo(y[row], 1);
});
