import { readFileSync } from "node:fs";
import { dataset, estimate } from "../../../src/index.js";

export const R = JSON.parse(
  readFileSync(new URL("../../fixtures/respondent-likelihood.json", import.meta.url), "utf8"),
);
export const data = dataset(R.data);
export const working = { response: "x", predictors: "x + z" };

/** The first term of an estimand, with the codes of the diagnostics. */
export async function run(method, { estimand = "mean(y)", input = data, design } = {}) {
  const { estimates, diagnostics } = await estimate(input, {
    estimand,
    method,
    design,
    workers: 1,
  });
  return { ...estimates[0], codes: diagnostics.map(({ code }) => code) };
}

export const withColumns = (columns) => dataset({ ...R.data, ...columns });
