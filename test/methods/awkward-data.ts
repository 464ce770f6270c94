// Data that break other tools. Each case is built for one type of incomplete column, its `kind`.
import { Dataset } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";

export const KINDS = ["continuous", "binary", "nominal", "ordinal"];
const LEVELS = { binary: ["no", "yes"], nominal: ["b", "c", "d"], ordinal: ["low", "mid", "high"] };

const numeric = (name, values) => ({ name, type: "continuous", values: Float64Array.from(values) });
const nominal = (name, count, codes, type = "nominal") => ({
  ...numeric(name, codes),
  type,
  levels: Array.from({ length: count }, (_, code) => `level ${code}`),
});
const everyFourth = (i) => i % 4 === 1;
const lose = (column, isLost = everyFourth) => ({
  ...column,
  values: column.values.map((value, i) => (isLost(i) ? Number.NaN : value)),
});

function parts(kind, n) {
  const random = RandomStream.from("awkward data");
  const noise = () => Array.from({ length: n }, () => random.normal());
  const [x, z, e] = [noise(), noise(), noise()];
  const cut = (v) => (kind === "binary" ? +(v > 0) : +(v > -0.5) + +(v > 0.5));
  /** A column of this kind that rises with `latent`. */
  const target = (name, latent) =>
    kind === "continuous"
      ? numeric(name, latent)
      : { ...numeric(name, latent.map(cut)), type: kind, levels: LEVELS[kind] };
  const latent = x.map((value, i) => 0.6 * value + e[i]);
  const y = target("y", latent);
  const base = [numeric("x", x), numeric("z", z)];
  return { kind, n, noise, x, z, e, latent, target, y, base };
}

/**
 * `build` gives the columns; `truth` holds y before deletion. A case must be handled unless it
 * `mayRefuse` a column. `announce` lists the columns of which a diagnostic must name one: for every
 * method, or under `announceIfFitted`, for those that fit a regression.
 */
const CASES = {
  "ordinary data": { build: ({ base, y }) => [...base, lose(y)] },
  "a duplicate predictor": {
    build: ({ base, x, y }) => [...base, numeric("twin", x), lose(y)],
    announceIfFitted: ["x", "twin"],
  },
  "collinear predictors": {
    build: ({ base, x, z, y }) => [
      ...base,
      numeric(
        "total",
        x.map((v, i) => v + 2 * z[i]),
      ),
      lose(y),
    ],
    announceIfFitted: ["x", "z", "total"],
  },
  "a duplicate of the incomplete column": {
    build: ({ base, y }) => [...base, lose(y), lose({ ...y, name: "twin" }, (i) => i % 6 === 1)],
  },
  "a constant predictor": {
    build: ({ base, x, y }) => [
      ...base,
      numeric(
        "same",
        x.map(() => 0.1),
      ),
      lose(y),
    ],
    announceIfFitted: ["same"],
  },
  "a constant incomplete column": {
    build: ({ base, x, y, target }) => [
      ...base,
      lose(y),
      lose(
        target(
          "same",
          x.map(() => 0.1),
        ),
        (i) => i < 5,
      ),
    ],
    announce: ["same"],
  },
  "a nearly perfect predictor": {
    build: ({ base, e, y, z }) => [
      ...base,
      numeric(
        "close",
        y.values.map((v, i) => v + 1e-4 * z[i] * e[i]),
      ),
      lose(y),
    ],
    recovers: true,
  },
  "perfect separation": {
    build: ({ base, x, target }) => [...base, lose(target("y", x))],
    recovers: true,
  },
  "more columns than rows": {
    rows: 20,
    build: ({ noise, y, target }) => [
      ...Array.from({ length: 30 }, (_, j) => numeric(`v${j}`, noise())),
      lose(y),
      lose(target("w", noise()), (i) => i % 5 === 0),
    ],
    announceIfFitted: ["y", "w", "v"],
  },
  "scales from 1e-9 to 1e12": {
    build: ({ x, z, e, y, target }) => [
      numeric(
        "tiny",
        y.values.map((v, i) => 1e-9 * (v + 0.01 * z[i] * e[i])),
      ),
      numeric(
        "huge",
        z.map((v) => 1e12 * v),
      ),
      numeric(
        "offset",
        x.map((v) => 1e9 + v),
      ),
      lose(y),
      lose(
        target(
          "vast",
          z.map((v, i) => 1e12 * (v + x[i] * e[i])),
        ),
        (i) => i % 7 === 0,
      ),
    ],
    recovers: true,
  },
  "an empty column": {
    build: ({ base, y }) => [...base, lose(y), lose({ ...y, name: "void" }, () => true)],
    mayRefuse: "void",
    mayLeave: "void",
  },
  "an empty row": {
    build: ({ x, z, y, target }) => [
      lose(target("x", x), (i) => i === 1),
      lose(target("z", z), (i) => i === 1),
      lose(y),
    ],
  },
  "fewer donors than asked": {
    build: ({ base, x, target }) => [
      ...base,
      lose(
        target(
          "y",
          x.map((_, i) => i - 1),
        ),
        (i) => i > 2,
      ),
    ],
  },
  "one observed value": {
    build: ({ base, y }) => [...base, lose(y, (i) => i > 0)],
    mayRefuse: "y",
    announce: ["y"],
  },
  "one missing cell": { build: ({ base, y }) => [...base, lose(y, (i) => i === 7)] },
  "no missing cell": { build: ({ base, y }) => [...base, y] },
  "one column": { build: ({ y }) => [lose(y)] },
  "a predictor with many levels": {
    build: ({ base, x, y }) => [
      ...base,
      nominal(
        "site",
        40,
        x.map((_, i) => i % 40),
      ),
      lose(y),
    ],
  },
  "a predictor with rare and unused levels": {
    // Level 2 is in one observed row, level 3 only where y is missing, and level 4 nowhere.
    build: ({ base, x, y }) => [
      ...base,
      nominal(
        "site",
        5,
        x.map((_, i) => (i < 2 ? i + 2 : +(i % 3 === 0))),
      ),
      lose(y),
    ],
  },
  "an incomplete column with many levels": {
    kinds: ["nominal", "ordinal"],
    rows: 120,
    build: ({ base, x, kind }) => [
      ...base,
      lose(
        nominal(
          "y",
          27,
          x.map((_, i) => i % 27),
          kind,
        ),
      ),
    ],
  },
  "an incomplete column with rare and unused levels": {
    kinds: ["nominal", "ordinal"],
    build: ({ base, x, kind }) => [
      ...base,
      lose(
        nominal(
          "y",
          5,
          x.map((v, i) => (i === 0 ? 4 : 1 + +(v > 0))),
          kind,
        ),
      ),
    ],
  },
  "any column name": {
    build: ({ noise, target, latent }) => [
      ...["__proto__", "a b", "x + y", "1", "pi", ".", "`", "(Intercept)"].map((name) =>
        numeric(name, noise()),
      ),
      ...["constructor", "größe, 体重", "y ~ x"].map((name, j) =>
        lose(
          target(
            name,
            noise().map((v, i) => v + latent[i]),
          ),
          (i) => i % 7 === j,
        ),
      ),
    ],
  },
  "text with holes beside the data": {
    build: ({ base, x, y }) => [
      ...base,
      lose(y),
      { name: "remark", type: "text", cells: x.map((_, i) => (i % 9 ? `r${i}` : null)) },
    ],
    mayLeave: "remark",
  },
};

export function awkwardCases(kind) {
  return Object.entries(CASES)
    .filter(([, { kinds = KINDS }]) => kinds.includes(kind))
    .map(([title, { build, rows = 80, ...expectations }]) => {
      const given = parts(kind, rows);
      const truth = title === "perfect separation" ? given.target("y", given.x) : given.y;
      return { title, kind, data: new Dataset(build(given)), truth: truth.values, ...expectations };
    });
}
