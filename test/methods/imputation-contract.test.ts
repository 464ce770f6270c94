// What every imputation method promises. The methods come from the registry, so a new one is held
// to this as soon as it is registered.
import { describe, expect, test } from "vitest";
import { completeDataset, FitError, InputError, impute } from "../../src/index.js";
import { IMPUTERS } from "../../src/methods/chained/imputers/index.js";
import { METHODS } from "../../src/methods/registry.js";
import { mean, variance } from "../../src/numerics/vectors.js";
import { prepareMethod } from "../../src/runner/prepare-method.js";
import { awkwardCases, KINDS } from "./awkward-data.js";

/** Methods that cannot run on ordinary data with default options, and impute nothing. */
const NOT_IMPUTERS = [
  "fractional-ordinal",
  "trend-test",
  "mass-imputation",
  "pseudo-weights",
  "empirical-likelihood-test",
  "horvitz-thompson",
  "population-empirical-likelihood",
  "quantile-imputation",
  "tilted-regression",
  "tilted-kernel",
  "recontact-propensity",
  "capture-recapture",
  "full-data",
  "instrument-gmm",
  "instrument-el",
  "mean-score",
  "profile-propensity",
  "ignorability-test",
  "parametric-fractional",
  "observed-likelihood",
  "full-data-likelihood",
  "laplace",
  "pooled-likelihood-ratio",
];
/** Further configurations of a method: its options, and the kinds of column that they are for. */
const VARIANTS = {
  chained: Object.entries(IMPUTERS).map(([imputer, { suits }]) => [
    // Each of their draws grows many trees, or fits many copulas.
    {
      imputer,
      ...(["forest", "learner"].includes(imputer) && { m: 2, iterations: 2 }),
      ...(imputer === "d-vine" && { m: 2, iterations: 1 }),
    },
    KINDS.filter((kind) => suits.includes(kind)),
  ]),
};
/** The options under which a method that is fractional by default gives a completed dataset. */
const COMPLETING = {
  "gaussian-mixture": { form: "mean" },
  "conditional-mixture": { form: "mean" },
};
/** Long chains would only make the suite slow. */
const SHORTENED = {
  "bayesian-mixture": { burn_in: 40, draws: 40 },
  "conditional-copula": { m: 2, iterations: 4 },
  gerbil: { m: 3, iterations: 25 },
  "latent-normal": { m: 3, iterations: 25 },
  "rank-copula": { m: 3, iterations: 25 },
};
/** These use no predictor, so they have none to keep or to drop. */
const MARGINAL = [
  "approximate-bayesian-bootstrap",
  "hot-deck",
  "adjusted-hot-deck",
  "mean-imputation",
  "chained sample",
];
/** These fit no regression, so a redundant predictor does them no harm. */
const NO_REGRESSION = [
  ...MARGINAL,
  "chained cart",
  "chained forest",
  "chained learner",
  "chained d-vine",
  "conditional-copula",
  "learner-imputation",
  "iterated-forests",
  "principal-components",
];

const ordinary = (kind) => awkwardCases(kind)[0].data;
const imputers = [];
const unclassified = [];
for (const { name } of METHODS.filter(({ name }) => !NOT_IMPUTERS.includes(name))) {
  try {
    const method = { use: name, ...COMPLETING[name] };
    const { resultFor } = await prepareMethod(ordinary("continuous"), { method });
    if ((await resultFor()).shape === "completed") imputers.push(name);
  } catch (error) {
    unclassified.push(`${name}: ${error.message}`);
  }
}
const configurations = imputers.flatMap((use) =>
  [[{}, KINDS], ...(VARIANTS[use] ?? [])].flatMap(([options, kinds]) =>
    kinds.map((kind) => ({
      label: [use, ...Object.values(options).slice(0, 1)].join(" "),
      kind,
      method: { use, ...COMPLETING[use], ...SHORTENED[use], ...options },
    })),
  ),
);

const mentions = ({ column, message }, name) =>
  column === name || message.split(/[^\p{L}]+/u).includes(name);

function expectValidCompletion(imputed, index, { data, mayLeave }) {
  const completed = completeDataset(imputed, index);
  expect(completed.names).toEqual(data.names);
  for (const before of data.columns) {
    const { name, values, levels } = before;
    const after = completed.column(name);
    expect({ ...after, values: null }).toEqual({ ...before, values: null });
    const filled = values ? [...after.values] : [];
    expect(
      filled.every((v, i) => Number.isNaN(values[i]) || Object.is(v, values[i])),
      `${name} as observed`,
    ).toBe(true);
    if (values ? filled.some(Number.isNaN) : after.cells.includes(null)) {
      expect(name, "a column left with holes").toBe(mayLeave);
      const notices = imputed.diagnostics.filter((d) => mentions(d, name));
      expect(
        notices.some(({ level }) => level === "warning" || !values),
        `holes in ${name} announced`,
      ).toBe(true);
      continue;
    }
    const isValid = levels ? (code) => levels[code] !== undefined : Number.isFinite;
    expect(filled.every(isValid), `${name} valid`).toBe(true);
  }
}

/** A draw that ignored the predictors would miss by twice the variance, on average. */
async function expectRecovery(imputed, method, { data, truth }) {
  // One draw of 20 categories is too few to judge by.
  const seeds = imputed.m === 1 ? [2, 3, 4, 5, 6, 7, 8] : [];
  const others = await Promise.all(seeds.map((seed) => impute(data, { method, seed })));
  const own = [imputed, ...others].map(({ columns }) => columns.find(({ name }) => name === "y"));
  const [{ rows }, draws] = [own[0], own.flatMap((column) => column.draws)];
  const errors = draws.flatMap((draw) => [...draw].map((v, k) => (v - truth[rows[k]]) ** 2));
  expect(mean(Float64Array.from(errors))).toBeLessThan(variance(truth));
}

test("every registered method is either held to the contract or known not to impute", () => {
  expect(unclassified).toEqual([]);
});

test.each([
  "bayesian-mixture",
  "bootstrap-em",
  "gerbil",
  "latent-normal",
  "rank-copula",
  "gaussian-mixture",
  "conditional-mixture",
  "mean-imputation",
  "regression-imputation",
  "learner-imputation",
  "chained forest",
  "chained learner",
  ...["pmm", "normal", "logistic", "multinomial", "proportional-odds", "cart", "sample"].map(
    (imputer) => `chained ${imputer}`,
  ),
])("%s is held to the contract", (expected) => {
  expect(configurations.map(({ label }) => label)).toContain(expected);
});

describe.each(configurations)("$label, on $kind columns,", ({ label, kind, method }) => {
  test.each(awkwardCases(kind))("copes with $title", async (given) => {
    const { data, mayRefuse } = given;
    const before = structuredClone(data.columns);
    const imputed = await impute(data, { method }).catch((error) => {
      if (mayRefuse && (error instanceof InputError || error instanceof FitError)) return error;
      throw error;
    });
    expect(data.columns).toEqual(before);
    if (imputed instanceof Error) return expect(mentions(imputed, mayRefuse)).toBe(true);

    expect(imputed.m).toBeGreaterThan(0);
    for (let index = 0; index < imputed.m; index++) expectValidCompletion(imputed, index, given);
    const announce = given.announce ?? (!NO_REGRESSION.includes(label) && given.announceIfFitted);
    if (announce) {
      const named = announce.some((name) => imputed.diagnostics.some((d) => mentions(d, name)));
      expect(named, `a diagnostic about ${announce.join(" or ")}`).toBe(true);
    }
    if (given.recovers && !MARGINAL.includes(label)) await expectRecovery(imputed, method, given);
  });

  test("depends on the seed alone, not on the run or the number of workers", async () => {
    const run = async (seed, workers) => {
      const { m, columns, diagnostics } = await impute(ordinary(kind), { method, seed, workers });
      return { m, columns, diagnostics };
    };
    const first = await run(7, 1);
    expect(await run(7, 1)).toEqual(first);
    expect(await run(7, 2)).toEqual(first);
    if (first.m === 1) return;
    expect((await run(8, 1)).columns).not.toEqual(first.columns);
    expect(first.columns[0].draws[0]).not.toEqual(first.columns[0].draws[1]);
  });
});
