// From a model to a method's result: parameters, intervals, a test or fractionally weighted rows.
import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { pchisq } from "../../numerics/distributions.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import { sandwich } from "../../numerics/matrices.js";
import { differences } from "../../numerics/quasi-newton.js";
import { mean, scaled } from "../../numerics/vectors.js";
import type { MethodContext, MethodResult, TestResult } from "../method.js";
import { completionSurface } from "./completion.js";
import { fitLikelihood, type LikelihoodFit, stepsOf } from "./fit.js";
import { designCovariance, type FractionalRows, fractionalRows } from "./fractional-rows.js";
import { contrastsOf, hypothesisOption, waldStatistic, wilksStatistic } from "./hypothesis.js";
import { BLOCK, type LikelihoodModel } from "./model.js";
import { profileLimits } from "./profile.js";

export const inferenceOptions = z.strictObject({
  interval: z
    .enum(["likelihood-ratio", "wald"])
    .optional()
    .describe(
      "Of the model's parameters, and the kind of test. Default: likelihood-ratio (profile intervals, Wilks tests), but wald under a survey design.",
    ),
  hypothesis: hypothesisOption
    .optional()
    .describe(
      "Makes the method a test of an equation in the parameters, as in mean_x = mean_y, or of a list of them.",
    ),
});

type InferenceOptions = z.infer<typeof inferenceOptions>;

/** With fewer, the logarithm of a sampled likelihood is visibly biased. */
const FEW_DRAWS = 10;

function summarise(fit: LikelihoodFit, weighted: boolean): [object, Diagnostic[]] {
  const { value, point, model } = fit;
  const effectiveDraws = model.effectiveDraws?.(point);
  const count = point.length;
  // A weighted likelihood is no basis for an information criterion.
  const criteria = weighted
    ? {}
    : {
        logLikelihood: value,
        aic: -2 * value + 2 * count,
        bic: -2 * value + count * Math.log(model.size),
      };
  const summary = { parameters: count, rows: model.size, ...criteria };
  if (!effectiveDraws?.length) return [summary, []];
  const fewest = effectiveDraws.reduce((least, draws) => Math.min(least, draws));
  const message = `The fractional weights of some rows rest on fewer than ${FEW_DRAWS} effective draws, so the likelihood is poorly approximated. Raise m.`;
  const warnings = fewest < FEW_DRAWS ? [warning("few-effective-draws", message)] : [];
  return [{ ...summary, fewestEffectiveDraws: fewest }, warnings];
}

function testOf(
  fit: LikelihoodFit,
  hypothesis: NonNullable<InferenceOptions["hypothesis"]>,
  waldCovariance?: Float64Array,
): [Pick<TestResult, "statistic" | "df" | "pValue">, object] {
  const contrasts = contrastsOf(hypothesis, fit.model);
  if (waldCovariance) {
    const { statistic, df } = waldStatistic(fit, contrasts, waldCovariance);
    return [{ statistic, df, pValue: pchisq(statistic, df, true) }, {}];
  }
  const { statistic, df, value, point } = wilksStatistic(fit, contrasts);
  const values = fit.model.report(point);
  const parameters = Object.fromEntries(fit.model.terms.map((term, k) => [term, values[k]]));
  const details = { hypothesis: { logLikelihood: value, parameters } };
  return [{ statistic, df, pValue: pchisq(statistic, df, true) }, details];
}

function outsideModel(data: Dataset, model: LikelihoodModel): Diagnostic[] {
  const others = data.names.filter((name) => !model.columns.includes(name));
  if (others.length === 0 || !data.incompleteColumns().some((name) => model.columns.includes(name)))
    return [];
  const message = `The model leaves out ${others.join(", ")}: these columns are not imputed, and estimands that relate them to imputed values assume that they add nothing to the model.`;
  return [note("outside-model", message)];
}

/** Fits a model, and gives whichever result its options ask for. */
export function likelihoodResult(
  data: Dataset,
  model: LikelihoodModel,
  { interval, hypothesis }: InferenceOptions,
  { design, random }: MethodContext,
): MethodResult {
  if (!design) {
    const fit = fitLikelihood(model);
    const covariance = interval === "wald" ? fit.inverse : undefined;
    return resultOf(data, fit, covariance, hypothesis, { random });
  }
  if (interval === "likelihood-ratio") {
    const reason = "Under a survey design the likelihood ratio is not chi-squared.";
    throw new InputError("option interval", reason, "Set it to wald.");
  }
  const completion = model.completion?.();
  if (!completion) {
    const reason = "A mixed model's likelihood has no term for each row to weight.";
    throw new InputError("the survey design", reason, "Leave out the design.");
  }
  const weights = scaled(design.weights, 1 / mean(design.weights));
  const surface = completionSurface(completion, stepsOf(model), weights);
  const fit = fitLikelihood({ ...model, surface });
  const covariance = designCovariance(fit, completion, { design, random });
  return resultOf(data, fit, covariance, hypothesis, { design, random });
}

/** Inference is by the likelihood ratio unless `waldCovariance` is given. */
function resultOf(
  data: Dataset,
  fit: LikelihoodFit,
  waldCovariance: Float64Array | undefined,
  hypothesis: InferenceOptions["hypothesis"],
  sample: Pick<MethodContext, "design" | "random">,
): MethodResult {
  const { model, point } = fit;
  const { terms, completion } = model;
  const values = model.report(point);
  const jacobian = differences(model.report, point, stepsOf(model));
  const covariance = sandwich(jacobian, waldCovariance ?? fit.inverse, terms.length);
  const [likelihood, warnings] = summarise(fit, sample.design !== undefined);
  const common = {
    parameters: { [BLOCK]: { terms, values, covariance } },
    parameterLimits: waldCovariance
      ? undefined
      : (_: string, target: (values: Float64Array) => number, level: number) =>
          profileLimits(fit, target, level),
    details: { likelihood },
    diagnostics: [...model.diagnostics, ...(model.review?.(values) ?? []), ...warnings],
  };
  if (hypothesis !== undefined) {
    const [test, details] = testOf(fit, hypothesis, waldCovariance);
    return { shape: "test", ...common, ...test, details: { likelihood, ...details } };
  }
  if (!completion) {
    const estimate = ({ text }: { text: string }): never => {
      throw new InputError(text, "This model imputes no rows.", `Ask for parameter(${BLOCK}).`);
    };
    return { shape: "direct", ...common, estimate };
  }
  // The rows are many, and inference on the parameters needs none of them.
  let built: FractionalRows | undefined;
  const lazy = (): FractionalRows => (built ??= fractionalRows(data, fit, completion(), sample));
  return {
    shape: "weighted",
    ...common,
    diagnostics: [...common.diagnostics, ...outsideModel(data, model)],
    get data() {
      return lazy().data;
    },
    get rows() {
      return lazy().rows;
    },
    get weights() {
      return lazy().weights;
    },
    get variance() {
      return lazy().variance;
    },
  };
}
