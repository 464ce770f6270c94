import { z } from "zod";
import { DATA_KINDS, type DataEstimand } from "../../estimands/estimand.js";
import { FitError, InputError } from "../../numerics/errors.js";
import { mean, variance } from "../../numerics/vectors.js";
import { percentileLimits } from "../estimate-record.js";
import { bindRows } from "../fit-rows.js";
import { type DirectEstimate, type DirectResult, type Method, method } from "../method.js";
import { predictorsOption } from "../options.js";
import { describeWeights } from "../weighting/balance.js";
import { auxiliaryFormula, panelEvaluator, panelModel } from "../weighting/panel-moments.js";
import { panelFormula, panelOf } from "../weighting/waves.js";
import { panelOptions } from "../weighting/weighting-options.js";
import { normalised, sampleEstimand } from "./estimand-posterior.js";
import { expectedCovariance, outerProduct } from "./joint-covariance.js";
import { priorFor, priorOption } from "./normal-prior.js";
import { type ResponsePosterior, sampleResponse } from "./response-posterior.js";

const options = panelOptions.extend({
  auxiliary: predictorsOption
    .optional()
    .describe(
      "Complete variables that predict the outcome. Their means in the whole sample sharpen the posterior, as in optimal-propensity.",
    ),
  prior: priorOption
    .optional()
    .describe("A normal prior for the estimand, as in {mean: 2, sd: 1}. Default: flat."),
  response_prior: priorOption
    .optional()
    .describe("A normal prior for the response model's coefficients. Default: flat."),
  variance: z
    .enum(["expected", "outer-product"])
    .default("expected")
    .describe(
      "The covariance of the estimating functions takes the nonrespondents' part at its expectation, or as observed (Sang 2018; biased where a group has few nonrespondents).",
    ),
  draws: z.int().min(20).max(1_000_000).default(4000).describe("Draws kept, over all chains."),
  burn_in: z.int().min(0).max(1_000_000).default(50).describe("Draws discarded from each chain."),
  chains: z.int().min(1).max(100).default(4).describe("Chains that share the draws."),
});

/** R-hat needs two halves of each chain with a spread of their own. */
const SHORTEST_CHAIN = 4;

function chainLength({ draws, chains }: z.infer<typeof options>): number {
  if (draws >= SHORTEST_CHAIN * chains) return Math.ceil(draws / chains);
  const reason = `${draws} draws are too few for ${chains} chains.`;
  throw new InputError("option draws", reason, `Ask for ${SHORTEST_CHAIN * chains} or more.`);
}

function posteriorLimits({ series, count }: ResponsePosterior): DirectResult["parameterLimits"] {
  return (_model, target, level) => {
    const draws = Float64Array.from({ length: count }, (_, d) =>
      target(Float64Array.from(series, (values) => values[d])),
    );
    return percentileLimits(draws, level);
  };
}

export const bayesianPropensity: Method = method({
  name: "bayesian-propensity",
  summary:
    "An approximate posterior for a propensity-weighted estimate, with no model of the outcome. Assumes missingness at random and a correct response model.",
  source: "Sang (2018)",
  revision: 1,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  check(data, given) {
    panelFormula(data, given);
    auxiliaryFormula(data, given.auxiliary ?? 1);
    chainLength(given);
  },
  run(data, given, context) {
    const { random } = context;
    const lengths = { chains: given.chains, length: chainLength(given), burnIn: given.burn_in };
    const panel = panelOf(data, given, context);
    const model = panelModel(panel, given.link, auxiliaryFormula(data, given.auxiliary ?? 1));
    const { rows, units } = model;
    const separation = model.diagnostics.find(({ code }) => code === "separation");
    if (separation && given.variance === "outer-product")
      throw new FitError(
        `${separation.message} The outer product fails then: set variance to expected.`,
      );
    const posterior = sampleResponse(model, given.response_prior, lengths, random);
    const { factors } = panelEvaluator(model)(posterior.centre);
    const weights = normalised(factors, units, factors);
    const respondents = data.take(rows);
    const estimate = (estimand: DataEstimand, level: number): DirectEstimate[] => {
      const bound = bindRows(estimand, respondents);
      const { terms, diagnostics } = bound({ weights });
      const prior = given.prior && priorFor("prior", given.prior, terms);
      const covarianceOf = given.variance === "expected" ? expectedCovariance(model) : outerProduct;
      const stream = random.child("estimand");
      const series = sampleEstimand(
        model,
        posterior,
        bound,
        terms,
        { prior, covarianceOf },
        stream,
      );
      return series.map((draws, l) => ({
        term: terms[l],
        estimate: mean(draws),
        se: Math.sqrt(variance(draws)),
        ...percentileLimits(draws, level),
        diagnostics,
      }));
    };
    const [details, warnings] = describeWeights(
      model.covariates,
      rows,
      weights,
      undefined,
      posterior.details,
    );
    return {
      shape: "direct",
      estimate,
      weighting: { rows, weights },
      parameters: model.terms.length > 0 ? { response: posterior.block } : undefined,
      parameterLimits: posteriorLimits(posterior),
      details,
      diagnostics: [...model.diagnostics, ...posterior.diagnostics, ...warnings],
    };
  },
});
