import { describe, expect, test } from "vitest";
import { dataset, estimate, FitError, InputError } from "../../../src/index.js";
import { dnorm, pnorm } from "../../../src/numerics/normal.js";
import { expit } from "../../../src/numerics/special.js";
import { mean } from "../../../src/numerics/vectors.js";
import { categories, chained, codesOf, completed, drawsOf, simulator, table } from "./simulate.js";

const { each, noise, lose, random } = simulator(200);
const [x, z] = [noise(), noise()];
const y = lose(
  each((i) => x[i] + random.normal()),
  0.3,
);
const levels = (type, count) =>
  categories(
    type,
    count,
    lose(
      each(() => random.index(count)),
      0.2,
    ),
  );
const mixed = table({
  x,
  z,
  y,
  flag: levels("binary", 2),
  grade: levels("ordinal", 3),
  kind: levels("nominal", 3),
});
const simple = mixed.select(["x", "z", "y"]);
const quick = { m: 1, iterations: 1 };

describe("imputer and predictors", () => {
  test("each type of column has its own imputer by default", async () => {
    const { details } = await chained(mixed, quick);
    expect(details.imputers).toEqual({
      y: "pmm",
      flag: "logistic",
      grade: "proportional-odds",
      kind: "multinomial",
    });
    expect(details.predictors.y).toEqual(["x", "z", "flag", "grade", "kind"]);
  });

  test("one imputer serves the columns it suits, and the others are reported", async () => {
    const { details, diagnostics } = await chained(mixed, { ...quick, imputer: "normal" });
    expect(details.imputers).toMatchObject({ y: "normal", flag: "logistic" });
    expect(diagnostics.map(({ column }) => column)).toEqual(["flag", "grade", "kind"]);
  });

  test("imputer and predictors can be set per column", async () => {
    const predictors = { y: "x + z", flag: ["z"], grade: 1, kind: ". - y - x" };
    const { details } = await chained(mixed, { ...quick, imputer: { kind: "cart" }, predictors });
    expect(details.imputers).toMatchObject({ y: "pmm", kind: "cart" });
    expect(details.predictors).toEqual({
      y: ["x", "z"],
      flag: ["z"],
      grade: [],
      kind: ["z", "flag", "grade"],
    });
  });

  test("a column that is not a predictor has no influence", async () => {
    const without = drawsOf(await chained(simple.select(["x", "y"])), "y");
    expect(drawsOf(await chained(simple, { predictors: "x" }), "y")).toEqual(without);
    expect(drawsOf(await chained(simple, { exclude: "z" }), "y")).toEqual(without);
  });

  test("an excluded column keeps its holes, with a warning", async () => {
    const imputed = await chained(mixed, { ...quick, exclude: ["kind"] });
    expect(imputed.diagnostics).toMatchObject([
      { level: "warning", code: "not-imputed", column: "kind" },
    ]);
  });

  test("a column of any name takes its own settings", async () => {
    const data = dataset({ constructor: y, "a + b": x, toString: lose(z, 0.1) });
    const options = {
      ...quick,
      imputer: { constructor: "normal" },
      predictors: { constructor: "a + b" },
    };
    const { details } = await chained(data, options);
    expect(Object.values(details.imputers)).toEqual(["normal", "pmm"]);
    expect(details.predictors.constructor).toEqual(["a + b"]);
  });
});

describe("screening", () => {
  test("wide data keep the strongest predictors, with a warning", async () => {
    const wide = simulator(30, "wide");
    const columns = Object.fromEntries(
      Array.from({ length: 100 }, (_, j) => [`v${j}`, wide.noise()]),
    );
    const target = wide.each((i) =>
      i < 9 ? Number.NaN : columns.v99[i] + 0.01 * wide.random.normal(),
    );
    const imputed = await chained(table({ ...columns, target }), { imputer: "normal" });
    expect(imputed.details.predictors.target).toHaveLength(10);
    expect(imputed.diagnostics).toMatchObject([{ level: "warning", code: "screened-predictors" }]);
    expect(
      completed(imputed).target.every((value, i) => Math.abs(value - columns.v99[i]) < 0.2),
    ).toBe(true);
  });

  test("a predictor of the value or of its being missing passes, and noise does not", async () => {
    const group = categories(
      "nominal",
      3,
      x.map((value) => (value > 0.5 ? 0 : value > -0.5 ? 2 : 1)),
    );
    const data = table({
      x,
      z,
      group,
      idle: noise(),
      y: each((i) => (z[i] > 0.5 ? Number.NaN : x[i] + random.normal())),
    });
    const kept = async (options) =>
      (await chained(data, { ...quick, ...options })).details.predictors.y;
    expect(await kept({ min_correlation: 0.3 })).toEqual(["x", "z", "group"]);
    expect(await kept({ max_predictors: 0 })).toEqual([]);
    expect(await kept({ max_predictors: 3 })).toEqual(["x", "z", "group"]);
  });
});

describe("passive", () => {
  test("columns follow their formulas in dependency order, and do not feed back", async () => {
    const data = table({ x, y, w: lose(z, 0.2), square: y.map((value) => value ** 2) });
    const imputed = await chained(data, { passive: { more: "square + w", square: "y^2" } });
    const filled = completed(imputed, 3);
    expect(filled.square).toEqual(filled.y.map((value) => value ** 2));
    expect(filled.more).toEqual(filled.square.map((value, i) => value + filled.w[i]));
    expect(imputed.details.predictors).toMatchObject({ y: ["x", "w"], w: ["x", "y", "square"] });
    expect(imputed.details.imputers.more).toBe("passive");
  });

  test("a passive product carries an interaction into the imputations", async () => {
    const product = lose(
      each((i) => 2 * x[i] * z[i] + 0.1 * random.normal()),
      0.4,
    );
    const imputed = await chained(table({ x, z, product }), {
      imputer: "normal",
      passive: { xz: "x * z" },
    });
    const { estimates } = await estimate(imputed, { estimand: "lm(product ~ xz).xz" });
    expect(estimates[0].estimate).toBeCloseTo(2, 1);
  });

  test("a binary column can be passive", async () => {
    const high = categories(
      "binary",
      2,
      y.map((value) => (Number.isNaN(value) ? value : +(value > 1))),
    );
    const filled = completed(await chained(table({ x, y, high }), { passive: { high: "y > 1" } }));
    expect(filled.high).toEqual(filled.y.map((value) => +(value > 1)));
  });

  test("observed values that contradict the formula stay, with a warning", async () => {
    const imputed = await chained(simple, { passive: { y: "100 * x" } });
    expect(codesOf(imputed)).toEqual(["passive-mismatch"]);
    expect(completed(imputed).y).toEqual(
      y.map((value, i) => (Number.isNaN(value) ? 100 * x[i] : value)),
    );
  });

  test("a formula without a value is refused, not left as a hole", async () => {
    const attempt = chained(simple, { passive: { root: "sqrt(y)" } });
    await expect(attempt).rejects.toThrow(FitError);
    await expect(attempt).rejects.toThrow(/root is NaN in row \d+/);
  });
});

describe("bounds and delta", () => {
  test("normal draws from the truncated distribution", async () => {
    const values = Float64Array.from({ length: 20_000 }, (_, i) =>
      i % 2 ? random.normal() : Number.NaN,
    );
    const imputed = await chained(table({ values }), {
      ...quick,
      imputer: "normal",
      bounds: { values: [1, null] },
    });
    const draws = drawsOf(imputed, "values");
    expect(draws.every((value) => value > 1)).toBe(true);
    expect(mean(draws)).toBeCloseTo(dnorm(1) / pnorm(-1), 1);
    expect(codesOf(imputed)).toEqual(["observed-out-of-bounds"]);
  });

  test.each(["normal", "pmm", "cart"])(
    "%s respects bounds, however far off, after the shift",
    async (imputer) => {
      for (const [low, high] of [
        [-1, 1],
        [500, 501],
        [-501, -500],
      ]) {
        const imputed = await chained(simple, {
          imputer,
          bounds: { y: [low, high] },
          delta: { y: 1 },
        });
        expect(drawsOf(imputed, "y").every((value) => value >= low && value <= high)).toBe(true);
        expect(codesOf(imputed).includes("moved-to-bound")).toBe(imputer !== "normal");
      }
    },
  );

  test.each(["normal", "pmm"])(
    "delta shifts each imputation of %s by exactly that much",
    async (imputer) => {
      const plain = drawsOf(await chained(simple, { imputer }), "y");
      const shifted = drawsOf(await chained(simple, { imputer, delta: { y: -2 } }), "y");
      expect(shifted).toEqual(plain.map((value) => value - 2));
    },
  );

  test.each(["binary", "ordinal"])(
    "delta shifts the log odds of a column that is %s",
    async (type) => {
      const values = Float64Array.from({ length: 20_000 }, (_, i) =>
        i % 2 ? +(i % 4 === 1) : Number.NaN,
      );
      const imputed = await chained(table({ v: categories(type, 2, values) }), {
        iterations: 1,
        delta: { v: 1 },
      });
      expect(Math.abs(mean(drawsOf(imputed, "v")) - expit(1))).toBeLessThan(0.01);
    },
  );
});

test.each([
  [{ imputer: "pnm" }, /option imputer.*Did you mean "pmm"/],
  [{ imputer: { yy: "pmm" } }, /option imputer.*column "yy".*Did you mean "y"/],
  [
    { imputer: { kind: "normal" } },
    /imputer.kind.*nominal.*multinomial, cart, forest, learner, sample/,
  ],
  [{ predictors: { y: "x + zz" } }, /predictors.y.*zz/],
  [{ predictors: { y: "x:z" } }, /must be a column.*passive/],
  [{ predictors: { y: "z" }, exclude: "z" }, /z is excluded/],
  [{ exclude: "nope" }, /option exclude.*nope/],
  [{ passive: { a: "b + 1", b: "a" } }, /a needs b needs a/],
  [{ passive: { a: "x + nope" } }, /passive.a.*"nope" is not defined/],
  [{ passive: { a: "y" }, exclude: "y" }, /needs y, but it is excluded/],
  [{ passive: { flag: "x" } }, /not a level of flag/],
  [{ passive: { y: "x" }, delta: { y: 1 } }, /y is passive/],
  [{ bounds: { y: [2, 1] } }, /bounds.y.*2 is not below 1/],
  [{ bounds: { kind: [0, 1] } }, /numeric columns only/],
  [{ delta: { kind: 1 } }, /delta.kind.*order/],
  [{ delta: { flag: 1 }, imputer: "cart" }, /Impute it with logistic/],
  [{ delta: JSON.parse('{"__proto__": 1}') }, /__proto__/],
  [{ m: 0 }, /option m.*at least 1/],
])("%j is refused with its place and a remedy", async (options, message) => {
  const attempt = chained(mixed, options);
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
});

test("pmm imputes a nominal column that names it, with a warning", async () => {
  const codes = each((i) => +(x[i] > -0.5) + +(x[i] > 0.5));
  const data = table({ x, kind: categories("nominal", 3, lose(codes, 0.2)) });
  const imputed = await chained(data, { imputer: { kind: "pmm" } });
  expect(codesOf(imputed)).toEqual(["levels-as-numbers"]);
  const { rows, draws } = imputed.columns[0];
  expect(mean(draws[0].map((code, k) => +(code === codes[rows[k]])))).toBeGreaterThan(0.85);
});
