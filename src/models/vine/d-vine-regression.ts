// D-vine quantile regression (Kraus and Czado 2017) on incomplete data (Flierl 2025, section 4.2).
import {
  conditionalQuantiles,
  conditioned,
  logDensities,
  type PairCopula,
  transposed,
} from "../../numerics/copulas/pair-copula.js";
import { type CopulaData, jointWeights, type Uniforms } from "../../numerics/copulas/uniforms.js";
import { addScaled, dot, sum } from "../../numerics/vectors.js";
import { type PairSettings, selectPairCopula } from "./select-pair.js";

/** A path that starts at the response and runs through the chosen covariates. */
export interface DVine {
  /** The covariates, by index, in the order in which they were chosen. */
  readonly order: readonly number[];
  /** `copulas[k][i]` joins node i of the path, as its first variable, to the covariate `order[k]`. */
  readonly copulas: readonly (readonly PairCopula[])[];
  /** The conditional AIC; 0 with no covariate. */
  readonly aic: number;
  readonly converged: boolean;
}

interface Path extends DVine {
  /** Each node's distribution function given all the later nodes. */
  readonly nodes: () => readonly CopulaData[];
  /** By row, the log conditional density of the response on the copula scale. */
  readonly logDensity: Float64Array;
}

/**
 * Joins a covariate to each node from the last back to `first`. Gives the copulas, and for each the
 * covariate's distribution function given the nodes in between.
 */
function join(
  nodes: readonly CopulaData[],
  covariate: CopulaData,
  copulaOf: (node: number, given: CopulaData) => PairCopula,
): { copulas: PairCopula[]; givens: CopulaData[] } {
  const [copulas, givens]: [PairCopula[], CopulaData[]] = [[], []];
  for (let i = nodes.length - 1, given = covariate; i >= 0; i--) {
    givens[i] = given;
    copulas[i] = copulaOf(i, given);
    if (i > 0) given = conditioned(transposed(copulas[i]), given, nodes[i]);
  }
  return { copulas, givens };
}

/** The path with one more covariate, and its AIC by equation 4.6, which counts every parameter. */
export function extendPath(
  path: Path,
  index: number,
  covariate: CopulaData,
  rows: number,
  settings: PairSettings,
): Path {
  const nodes = path.nodes();
  let { converged } = path;
  const { copulas: added, givens } = join(nodes, covariate, (i, given) => {
    const fit = selectPairCopula(nodes[i], given, settings);
    converged &&= fit.converged;
    return fit.copula;
  });
  const logDensity = logDensities(added[0], nodes[0], givens[0]);
  addScaled(logDensity, 1, path.logDensity);
  const usable = jointWeights(nodes[0], givens[0]);
  const copulas = [...path.copulas, added];
  const parameters = copulas.flat().reduce((count, one) => count + one.parameters.length, 0);
  let next: CopulaData[] | undefined;
  return {
    order: [...path.order, index],
    copulas,
    aic: -2 * (rows / sum(usable)) * dot(usable, logDensity) + 2 * parameters,
    converged,
    logDensity,
    nodes: () =>
      (next ??= [...nodes.map((node, i) => conditioned(added[i], node, givens[i])), covariate]),
  };
}

/** The path of the response alone. */
export function startPath(response: CopulaData): Path {
  const logDensity = new Float64Array(response.weights.length);
  return { order: [], copulas: [], aic: 0, converged: true, logDensity, nodes: () => [response] };
}

/**
 * Appends the covariate that lowers the conditional AIC most, until none does. Each pair copula is
 * fitted to all the rows that have its variables, and the log-likelihood is scaled up to `rows`, the
 * total weight of the complete and incomplete rows.
 */
export function fitDVine(
  response: CopulaData,
  covariates: readonly CopulaData[],
  rows: number,
  settings: PairSettings = {},
): DVine {
  for (let path = startPath(response); ; ) {
    let best = path;
    covariates.forEach((covariate, index) => {
      if (path.order.includes(index)) return;
      const longer = extendPath(path, index, covariate, rows, settings);
      if (longer.aic < best.aic) best = longer;
    });
    const { order, copulas, aic, converged } = path;
    if (best === path) return { order, copulas, aic, converged };
    path = best;
  }
}

/** The response's conditional quantiles on the copula scale. `chosen` holds the covariates in `order`. */
export function dVineQuantiles(
  { copulas }: DVine,
  chosen: readonly CopulaData[],
  probabilities: Uniforms,
): Uniforms {
  // Each covariate's distribution function given those before it, which the response plays no part in.
  let nodes: CopulaData[] = [];
  const givens = chosen.map((covariate, k) => {
    const own = copulas[k].slice(1);
    const between = join(nodes, covariate, (i) => own[i]).givens;
    const given = k === 0 ? covariate : conditioned(transposed(own[0]), between[0], nodes[0]);
    if (k + 1 < chosen.length)
      nodes = [...nodes.map((node, i) => conditioned(own[i], node, between[i])), covariate];
    return given;
  });
  return givens.reduceRight(
    (p, given, k) => conditionalQuantiles(copulas[k][0], p, given),
    probabilities,
  );
}
