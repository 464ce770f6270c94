// Logistic regression with normal random intercepts for any number of crossed or nested groupings.
import type { Dataset } from "../../../data/dataset.js";
import { binaryOutcome } from "../../../estimands/regression.js";
import { designMatrix } from "../../../language/design-matrix.js";
import { scopeOf } from "../../../language/evaluate.js";
import { fitBinary } from "../../../models/binary-regression.js";
import { droppedTerms } from "../../../models/dropped-terms.js";
import { FitError, note, warning } from "../../../numerics/errors.js";
import { backSolve } from "../../../numerics/matrices.js";
import { orthonormalise } from "../../../numerics/orthonormalise.js";
import { moved, type Slope } from "../../../numerics/quasi-newton.js";
import { addScaled, filled } from "../../../numerics/vectors.js";
import { respondentsOf } from "../../respondents.js";
import { fitLikelihood } from "../fit.js";
import type { LikelihoodModel } from "../model.js";
import type { Sampling } from "../proposal.js";
import type { ModelFormula } from "./formula.js";
import { type Block, blocksOf, groupCodes } from "./mixed-blocks.js";
import { drawEffects, type SampledSlope, sampledInformation, sampledSlope } from "./mixed-draws.js";
import { laplaceSlope, modeOf } from "./mixed-laplace.js";

/** A variance of log odds below this has been estimated as zero. */
const NO_VARIANCE = 1e-6;
/** A binary outcome carries about 1 / 3² of information on its log odds, given random effects. */
const COEFFICIENT_SCALE = 3;

function added(slopes: readonly Slope[]): Slope {
  const gradient = new Float64Array(slopes[0].gradient.length);
  for (const slope of slopes) addScaled(gradient, 1, slope.gradient);
  return { value: slopes.reduce((total, { value }) => total + value, 0), gradient };
}

function laplaceSurface(blocks: readonly Block[]): LikelihoodModel["surface"] {
  const latest: (Float64Array | undefined)[] = [];
  return (point) =>
    added(
      blocks.map((block, b) => {
        const mode = modeOf(block, point, latest[b]);
        latest[b] = mode?.effects;
        return mode ? laplaceSlope(block, point, mode) : { value: Number.NaN, gradient: point };
      }),
    );
}

/** The model with its effects imputed, from a proposal built at the Laplace estimate. */
function imputed(
  laplace: LikelihoodModel,
  blocks: readonly Block[],
  sampling: Sampling,
): LikelihoodModel {
  const pilot = fitLikelihood(laplace);
  const draws = blocks.map((block) => {
    const mode = modeOf(block, pilot.point);
    if (!mode) throw new FitError("The most probable random effects were not found.");
    return drawEffects(mode, sampling);
  });
  let last: [Float64Array, SampledSlope[]] | undefined;
  const slopesAt = (point: Float64Array): SampledSlope[] => {
    if (last?.[0] !== point)
      last = [point, blocks.map((block, b) => sampledSlope(block, draws[b], point))];
    return last[1];
  };
  return {
    ...laplace,
    start: pilot.point,
    inverse: pilot.inverse,
    surface: (point) => added(slopesAt(point)),
    information: (point) =>
      slopesAt(point)
        .map((slope, b) => sampledInformation(blocks[b], draws[b], point, slope))
        .reduce((total, part) => moved(total, 1, part)),
    effectiveDraws: (point) => Float64Array.from(slopesAt(point), (slope) => slope.draws),
  };
}

/** Without `sampling`, the likelihood is the Laplace approximation. */
export function logisticMixedModel(
  whole: Dataset,
  { outcome, predictors, columns }: ModelFormula,
  groups: readonly string[],
  sampling?: Sampling,
): LikelihoodModel {
  const data = whole.take(respondentsOf(whole, [outcome]));
  const scope = scopeOf(data);
  const y = binaryOutcome({ kind: "name", name: outcome, source: outcome, at: 0 }, scope);
  const design = designMatrix(predictors, scope);
  const basis = orthonormalise(design.columns);
  const size = basis.kept.length;
  const ordinary = size > 0 ? fitBinary(basis.columns, y) : undefined;
  if (!ordinary || ordinary.separation) {
    throw new FitError(
      `The predictors separate ${outcome} or never vary, so the likelihood has no maximum.`,
    );
  }
  const codes = groups.map((name) => groupCodes(data, name));
  const levels = codes.map((values, g) => {
    const { size: count } = new Set(values);
    if (count > 1 && count < y.length) return count;
    const how = count > 1 ? "a group for every row" : "only one group";
    throw new FitError(`${groups[g]} has ${how}, so its variance cannot be estimated.`);
  });
  const blocks = blocksOf(basis.columns, y, codes);
  const unused = whole.rowCount - data.rowCount;
  const message = `${unused} of ${whole.rowCount} rows lack ${outcome}, and add nothing to the likelihood.`;
  const laplace: LikelihoodModel = {
    columns: [...columns, ...groups],
    terms: [...basis.kept.map((j) => design.names[j]), ...groups.map((name) => `variance_${name}`)],
    report: (point) =>
      Float64Array.of(
        ...backSolve(basis.lower, point.subarray(0, size)),
        ...point.subarray(size).map((sd) => sd * sd),
      ),
    start: Float64Array.of(...ordinary.coefficients, ...filled(groups.length, 1)),
    scales: Float64Array.of(
      ...filled(size, COEFFICIENT_SCALE),
      ...levels.map((count) => 1.5 / Math.sqrt(count)),
    ),
    surface: laplaceSurface(blocks),
    size: data.rowCount,
    diagnostics: [
      ...design.diagnostics,
      ...droppedTerms(design.names, basis.kept, "the model"),
      ...(unused > 0 ? [note("dropped-rows", message)] : []),
    ],
    review: (values) =>
      groups
        .filter((_, g) => values[size + g] < NO_VARIANCE)
        .map((name) =>
          warning(
            "boundary-estimate",
            `The variance of ${name} is estimated as 0, where its standard error and Wald inference do not hold.`,
            name,
          ),
        ),
  };
  return sampling ? imputed(laplace, blocks, sampling) : laplace;
}
