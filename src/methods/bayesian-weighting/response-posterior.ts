// Step 1 of Sang (2018, section 2.3): the coefficients of response, from their exact posterior.
import type { ParameterBlock } from "../../estimands/estimand.js";
import {
  type ChainLengths,
  type LinearPrior,
  sampleBinaryPosterior,
} from "../../models/binary-posterior.js";
import { effectiveDraws, splitRHat } from "../../numerics/chain-diagnostics.js";
import { type Diagnostic, FitError, warning } from "../../numerics/errors.js";
import { rowOf } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { combine, gather, mean } from "../../numerics/vectors.js";
import { replicateScatter } from "../route-covariance.js";
import { coefficientMap, type PanelModel, type WaveModel } from "../weighting/panel-moments.js";
import { type PriorOption, priorFor } from "./normal-prior.js";

export interface ResponsePosterior {
  readonly count: number;
  /** The draws on the model's bases, a row for each, and their mean. */
  readonly points: Float64Array;
  readonly centre: Float64Array;
  /** The draws of each coefficient. */
  readonly series: readonly Float64Array[];
  readonly block: ParameterBlock;
  readonly details: Readonly<Record<"rHat" | "effectiveDraws", Record<string, number>>>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Beyond these, the limits of an interval are visibly noisy. */
const HIGH_R_HAT = 1.05;
const FEW_DRAWS = 100;

function priorOnBasis(
  option: PriorOption,
  { wave, model, coefficientsOf }: WaveModel,
): LinearPrior {
  const { means, sds } = priorFor("response_prior", option, wave.predictors.names);
  const { kept } = model.fit;
  const columns = kept.map((_, j) => coefficientsOf(new Float64Array(kept.length).with(j, 1)));
  return {
    loadings: kept.map((_, l) => Float64Array.from(columns, (column) => column[l])),
    means: gather(means, kept),
    sds: gather(sds, kept),
  };
}

function improper({ model }: WaveModel): FitError {
  const separation = model.diagnostics.find(({ code }) => code === "separation");
  const cause = separation?.message ?? "The response model has no posterior mode.";
  return new FitError(
    `${cause} The posterior is then improper or too flat to sample: give response_prior, or a smaller sd in it.`,
  );
}

function mixing(
  terms: readonly string[],
  series: readonly Float64Array[],
  { chains, length }: ChainLengths,
): Pick<ResponsePosterior, "details" | "diagnostics"> {
  const found = series.map((draws, j) => {
    const parts = Array.from({ length: chains }, (_, c) => rowOf(draws, c, length));
    // Chains that never leave their start look settled, yet are worth one draw each.
    const stuck = parts.every((part) => part[0] === part[length - 1] && part[0] === draws[0]);
    return { term: terms[j], rHat: splitRHat(parts), effective: stuck ? 1 : effectiveDraws(parts) };
  });
  const [worst] = found
    .filter(({ rHat, effective }) => rHat > HIGH_R_HAT || effective < FEW_DRAWS)
    .sort((a, b) => a.effective - b.effective);
  const message =
    worst &&
    `The chains for ${worst.term} have not mixed well (R-hat ${worst.rHat.toFixed(2)}, ${worst.effective.toFixed(0)} effective draws). Raise draws, give response_prior, or use fewer predictors.`;
  return {
    details: {
      rHat: Object.fromEntries(found.map(({ term, rHat }) => [term, rHat])),
      effectiveDraws: Object.fromEntries(found.map(({ term, effective }) => [term, effective])),
    },
    diagnostics: worst ? [warning("not-converged", message, worst.term)] : [],
  };
}

/** The waves' likelihoods and priors are separate, so each is sampled on its own. */
export function sampleResponse(
  model: PanelModel,
  prior: PriorOption | undefined,
  lengths: ChainLengths,
  random: RandomStream,
): ResponsePosterior {
  const { terms, link } = model;
  const [size, count] = [terms.length, lengths.chains * lengths.length];
  const points = new Float64Array(count * size);
  const byBasis = terms.map(() => new Float64Array(count));
  model.waves.forEach((own, t) => {
    const { basis: columns, offset, wave } = own;
    if (!prior && own.model.fit.separation) throw improper(own);
    const regression = {
      columns,
      y: wave.responded,
      link,
      prior: prior && priorOnBasis(prior, own),
    };
    const draws = sampleBinaryPosterior(regression, lengths, random.child("wave", t));
    if (!draws) throw improper(own);
    for (let d = 0; d < count; d++) {
      for (let j = 0; j < columns.length; j++)
        points[d * size + offset + j] = byBasis[offset + j][d] = draws[d * columns.length + j];
    }
  });
  const map = coefficientMap(model);
  const series = terms.map((_, j) =>
    combine(
      byBasis,
      map.map((column) => column[j]),
    ),
  );
  const values = Float64Array.from(series, mean);
  const scatter = { scale: 1 / (count - 1), centre: "estimate" } as const;
  const covariance = size > 0 ? replicateScatter(series, values, scatter) : values;
  return {
    count,
    points,
    centre: Float64Array.from(byBasis, mean),
    series,
    block: { terms, values, covariance },
    ...mixing(terms, series, lengths),
  };
}
