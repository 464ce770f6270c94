import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS, type DataEstimand } from "../../estimands/estimand.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import {
  type Constraints,
  parseConstraints,
} from "../../models/empirical-likelihood/constraints.js";
import { DualSolver, droppedConstraints } from "../../models/empirical-likelihood/dual.js";
import { qchisq } from "../../numerics/distributions.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import { covarianceOfTotals } from "../../survey/linearisation.js";
import { type DirectEstimate, type Method, method, type VarianceRoute } from "../method.js";
import { constraintsOption, predictorsOf, predictorsOption } from "../options.js";
import { bandwidthOption } from "../respondent-likelihood/kernel-adjustment.js";
import { ratioEstimates, requireProfile } from "../respondent-likelihood/ratio-intervals.js";
import { requireObserved, respondentsOf } from "../respondents.js";
import { analyseRows } from "../route-covariance.js";
import { completePredictors } from "../weighting/response-model.js";
import { bootstrapEstimates, resamplesOption } from "./bootstrap-calibration.js";
import { donorPools } from "./donor-pools.js";
import { drawDonors } from "./draw-donors.js";
import { Extender } from "./extended-sample.js";
import { imputationCovariance, loneDonorWarnings } from "./sandwich.js";
import { fitUnits, likelihoodOf, type UnitFit, unitContributions } from "./unit-fit.js";

const options = z.strictObject({
  predictors: predictorsOption
    .optional()
    .describe(
      "Complete columns on which donors are near. Categories are matched exactly. Default: every complete column.",
    ),
  m: z.int().min(1).max(10_000).default(20).describe("Donors drawn for each incomplete row."),
  bandwidth: bandwidthOption
    .default("cross-validated")
    .describe(
      "The kernel's standard deviation: by cross-validation, by the normal reference rule, one number, or one for each continuous predictor.",
    ),
  bandwidth_factor: z
    .number()
    .positive()
    .default(0.5)
    .describe("Multiplies a bandwidth that a rule chose, to keep the kernel's bias small."),
  constraints: constraintsOption.optional(),
  interval: z
    .enum(["wald", "weighted-chi-square", "bootstrap"])
    .default("wald")
    .describe(
      "From the sandwich standard error; or from the likelihood ratio, scaled by an estimated ratio of variances or calibrated by the bootstrap, which then gives the standard error too.",
    ),
  resamples: resamplesOption,
});
type Options = z.infer<typeof options>;

function readOptions(
  data: Dataset,
  { predictors, constraints }: Options,
): [Formula, Constraints | undefined] {
  const formula =
    predictors === undefined ? completePredictors(data) : predictorsOf(predictors, data);
  const remedy = "Leave it out: a row's observed values of the imputed columns are used anyway.";
  requireObserved(data, namesInFormula(formula), "a predictor", remedy);
  return [formula, constraints === undefined ? undefined : parseConstraints(constraints, data)];
}

/** Donors carry no trace of a column that they were not chosen on. */
function unmatchedWarnings(
  estimand: DataEstimand,
  data: Dataset,
  known: readonly string[],
): Diagnostic[] {
  if (estimand.kinds.every((kind) => kind === "mean")) return [];
  return estimand
    .reads(data)
    .filter((name) => !known.includes(name))
    .map((name) =>
      warning(
        "omitted-predictor",
        `${name} is not a predictor, so its association with the imputed values is weakened. Add it to predictors.`,
        name,
      ),
    );
}

/** For one term, the weighted sum of chi-squares of Theorem 2 is one χ²(1) times a ratio of variances. */
function sandwichEstimates(
  units: UnitFit,
  route: VarianceRoute,
  interval: Options["interval"],
  estimand: DataEstimand,
  level: number,
): DirectEstimate[] {
  const { fit, covariance, df } = analyseRows(
    estimand,
    { data: units.sample.data, weights: units.weights },
    route,
  );
  const { terms, values, diagnostics } = fit;
  const ses = terms.map((_, k) => Math.sqrt(covariance[k * (terms.length + 1)]));
  if (interval === "wald")
    return terms.map((term, k) => ({ term, estimate: values[k], se: ses[k], df, diagnostics }));
  const likelihood = likelihoodOf(units, estimand);
  requireProfile(estimand.text, likelihood.equations);
  const critical = fit
    .derivatives()
    .map(
      (z, k) =>
        (qchisq(level, 1) * ses[k] ** 2) / covarianceOfTotals([unitContributions(units, z)])[0],
    );
  return ratioEstimates(likelihood, ses, critical, level, diagnostics);
}

export const kernelImputation: Method = method({
  name: "kernel-imputation",
  summary:
    "Fractional imputation from complete rows, drawn by a Gaussian kernel in the observed columns. Assumes missingness at random given a few complete predictors, but no model.",
  source: "Wang and Chen (2005)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  perEstimand: true,
  check: (data, given) => void readOptions(data, given),
  run(whole, given, context) {
    const [formula, constraints] = readOptions(whole, given);
    const incomplete = whole.incompleteColumns();
    const targets = incomplete.filter(
      (name) => context.targets.includes(name) || constraints?.columns.includes(name),
    );
    const donors = respondentsOf(whole, targets);
    const pools = donorPools(whole, targets, donors, { formula, ...given });
    const data = whole.select(
      whole.names.filter((name) => targets.includes(name) || !incomplete.includes(name)),
    );
    const plan = { data, donors, pools, m: given.m };
    const random = context.random.child("donors");
    const draws = pools.map((pool) => drawDonors(pool, given.m, random));
    const sample = new Extender(plan, data.rowCount - donors.length).extend(draws);
    const units = fitUnits(sample, constraints, data.rowCount, new DualSolver());
    const covariance = (derivatives: readonly Float64Array[]): Float64Array =>
      imputationCovariance(
        plan,
        draws,
        derivatives.map((z) => unitContributions(units, z)),
      );
    const bootstrap = {
      plan,
      constraints,
      resamples: given.resamples,
      random: context.random.child("resamples"),
    };
    const variance = { kind: "linearised", df: data.rowCount - 1, covariance } as const;
    const known = pools.length > 0 ? [...targets, ...namesInFormula(formula)] : data.names;
    const estimate = (estimand: DataEstimand, level: number): DirectEstimate[] => {
      const [first, ...rest] =
        given.interval === "bootstrap"
          ? bootstrapEstimates(bootstrap, units, estimand, level)
          : sandwichEstimates(units, variance, given.interval, estimand, level);
      const diagnostics = [
        ...(first.diagnostics ?? []),
        ...unmatchedWarnings(estimand, data, known),
      ];
      return [{ ...first, diagnostics }, ...rest];
    };
    return {
      shape: "weighted",
      data: units.sample.data,
      rows: units.sample.rows,
      weights: units.weights,
      fractional: true,
      variance,
      estimate,
      details: {
        patterns: pools.map(({ missing, recipients, bandwidths }) => ({
          missing,
          rows: recipients.length,
          bandwidths,
        })),
      },
      diagnostics: [
        ...pools.flatMap((pool) => pool.diagnostics),
        ...loneDonorWarnings(plan),
        ...droppedConstraints(units, constraints?.names ?? []),
      ],
    };
  },
});
