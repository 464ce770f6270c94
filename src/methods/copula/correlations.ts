import { isCategorical } from "../../data/column.js";
import type { ParameterBlock } from "../../estimands/estimand.js";
import type { Latents } from "../../models/gaussian-copula/copula-rows.js";
import type { Margin } from "../../models/gaussian-copula/margin.js";
import type { CopulaFit, CopulaModel } from "../../models/gaussian-copula/parameters.js";
import { FitError } from "../../numerics/errors.js";
import type { CompletedResult } from "../method.js";
import { replicateScatter } from "../route-covariance.js";

/** The covariance of more correlations than this would take over 200 MB. */
const MOST_TERMS = 5000;

/** A nominal column's latents are named for their levels, and compare each with the commonest. */
function latentNames(margin: Margin): string[] {
  const { column } = margin;
  if (margin.kind !== "nominal" || !isCategorical(column)) return [column.name];
  return margin.categories
    .slice(1)
    .map(({ values }) => `${column.name}=${values.map((code) => column.levels[code]).join("|")}`);
}

/** Those below the diagonal, row by row. */
function correlationsOf({ mean: { length: size }, covariance }: Latents): Float64Array {
  const values = new Float64Array((size * (size - 1)) / 2);
  for (let i = 0, at = 0; i < size; i++)
    for (let j = 0; j < i; j++)
      values[at++] =
        covariance[i * size + j] /
        Math.sqrt(covariance[i * (size + 1)] * covariance[j * (size + 1)]);
  return values;
}

/** Refits the copula to resample number `index`. */
export interface Refits {
  readonly count: number;
  readonly fit: (index: number) => CopulaFit;
}

/** The latents' correlations. Their covariance takes a bootstrap, so it is found only if asked for. */
class Correlations implements ParameterBlock {
  readonly terms: readonly string[];
  readonly values: Float64Array;
  readonly #refits: Refits;
  #covariance: Float64Array | undefined;

  constructor(names: readonly string[], fit: Latents, refits: Refits) {
    this.terms = names.flatMap((name, i) =>
      names.slice(0, i).map((earlier) => `${earlier}:${name}`),
    );
    this.values = correlationsOf(fit);
    this.#refits = refits;
  }

  get covariance(): Float64Array {
    if (this.#covariance) return this.#covariance;
    if (this.terms.length > MOST_TERMS)
      throw new FitError(
        `${this.terms.length} correlations are too many for standard errors. Choose fewer with option columns.`,
      );
    const { count, fit } = this.#refits;
    const resampled = Array.from({ length: count }, (_, index) => {
      const own = fit(index);
      if (own.converged) return correlationsOf(own);
      throw new FitError(
        `The copula did not converge in resample ${index + 1}. Raise option iterations or ridge.`,
      );
    });
    const series = this.terms.map((_, k) => Float64Array.from(resampled, (values) => values[k]));
    this.#covariance = replicateScatter(series, this.values, {
      scale: 1 / (count - 1),
      centre: "mean",
    });
    return this.#covariance;
  }
}

/** What a result says of its copula. */
export function describeFit(
  { data }: CopulaModel,
  fit: CopulaFit,
  refits: Refits,
): Required<Pick<CompletedResult, "parameters" | "details">> {
  const latents = data.margins.flatMap(latentNames);
  const rows = latents.map((_, i) => [
    ...fit.covariance.subarray(i * data.size, (i + 1) * data.size),
  ]);
  return {
    parameters: { correlation: new Correlations(latents, fit, refits) },
    details: { latents, mean: [...fit.mean], covariance: rows, passes: fit.passes },
  };
}
