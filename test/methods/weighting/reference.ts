import { readFileSync } from "node:fs";
import { dataset, estimate } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { expectRelative } from "../../estimands/reference.js";

export const R = JSON.parse(
  readFileSync(new URL("../../fixtures/weighting.json", import.meta.url), "utf8"),
);
export const data = dataset(R.data);
export const DESIGNS = {
  independent: undefined,
  clustered: { weights: "w", strata: "h", cluster: "psu" },
};

export const run = async (method, estimand = "mean(y)", design = undefined, rows = data) =>
  (await estimate(rows, { method, estimand, design })).estimates;
export const values = (estimates) => estimates.map((entry) => entry.estimate);
export const errors = (estimates) => estimates.map(({ se }) => se);
export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

export function expectReference(estimates, reference, tolerance = 1e-6) {
  expectRelative(values(estimates), reference.estimate, tolerance);
  expectRelative(errors(estimates), reference.se, tolerance);
}

export const expit = (x) => 1 / (1 + Math.exp(-x));

/** x is standard normal; y is `signal` plus standard normal noise, seen with probability `response`. */
export function simulated(n, signal, response, seed = 1) {
  const random = RandomStream.from("weighting", seed);
  const x = random.normals(n);
  const y = x.map((v) =>
    random.uniform() < response(v) ? signal(v) + random.normal() : Number.NaN,
  );
  return dataset({ x, y });
}

/** The reference data with a group `g` of the first `size` rows for which `pick` holds. */
export function withGroup(pick, size = 8) {
  let left = size;
  return dataset({
    ...R.data,
    g: R.data.y.map((y) => (pick(y) && left-- > 0 ? "rare" : "common")),
  });
}
