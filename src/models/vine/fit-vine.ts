// A regular vine of known structure, fitted tree by tree, and how its τ depend on each row's weight.
import { evaluate } from "../../numerics/copulas/columns.js";
import { Dual } from "../../numerics/copulas/dual.js";
import { logRatio } from "../../numerics/copulas/log-ratio.js";
import {
  FAMILIES,
  type FamilyName,
  kendallTau,
  type PairCopula,
  turned,
} from "../../numerics/copulas/pair-copula.js";
import { type Edge, VineArguments } from "../../numerics/copulas/regular-vine.js";
import { type CopulaData, EDGE, Uniforms } from "../../numerics/copulas/uniforms.js";
import { FitError } from "../../numerics/errors.js";
import { solve } from "../../numerics/matrices.js";
import { orderOf } from "../../numerics/order.js";
import { addScaled, dot, scaled, sum } from "../../numerics/vectors.js";
import { selectPairCopula } from "./select-pair.js";

export interface FittedVine {
  readonly edges: readonly Edge[];
  readonly margins: readonly CopulaData[];
  readonly copulas: readonly PairCopula[];
  readonly inputs: VineArguments;
  readonly converged: boolean;
}

/** Tight enough for replicate weights to see the estimate's own changes. */
const TOLERANCE = 1e-7;
/** The step of forward differences of the scores, which are themselves exact. */
const STEP = 1e-5;

/** Chooses each family by AIC. Independence is no candidate, since its τ would have no error. */
export function fitVine(edges: readonly Edge[], margins: readonly CopulaData[]): FittedVine {
  const copulas: PairCopula[] = [];
  const inputs = new VineArguments(edges, copulas, margins);
  let converged = true;
  for (const k of [...edges.keys()].sort((a, b) => edges[a].length - edges[b].length)) {
    const settings = { tolerance: TOLERANCE, independence: false };
    const fit = selectPairCopula(inputs.of(k, 0), inputs.of(k, 1), settings);
    copulas[k] = fit.copula;
    converged &&= fit.converged;
  }
  return { edges, margins, copulas, inputs, converged };
}

/** Each row's derivative of the log-likelihood by each parameter but the degrees of freedom. */
function pairScores(copula: PairCopula, a: CopulaData, b: CopulaData): Float64Array[] {
  const { ranges, at } = FAMILIES[copula.family as FamilyName];
  const { parameters, rotation } = copula;
  const formulas = at(
    parameters.map((x, k) => new Dual(x, +(k === 0), +(k === 1))),
    parameters[1],
  );
  const [x, y] = turned(rotation, a, b);
  const scores = ranges.map(() => new Float64Array(a.weights.length));
  evaluate(
    a.weights.length,
    ranges.length,
    () => logRatio(formulas, x, y),
    (heap, places, from, count) => {
      scores.forEach((own, k) =>
        own.set(heap.subarray(places[k + 1], places[k + 1] + count), from),
      );
    },
  );
  return scores;
}

type Parameter = readonly [edge: number, index: number];

/** The parameters that are not held at the end of their range. */
function freeParameters(copulas: readonly PairCopula[]): Parameter[] {
  return copulas.flatMap(({ family, parameters }, edge) => {
    const ranges = family === "independence" ? [] : FAMILIES[family].ranges;
    return ranges.flatMap(([low, high], k) =>
      parameters[k] > low + STEP && parameters[k] < high - STEP ? [[edge, k] as const] : [],
    );
  });
}

function stepped(copulas: readonly PairCopula[], [edge, k]: Parameter): PairCopula[] {
  const { parameters } = copulas[edge];
  return copulas.with(edge, {
    ...copulas[edge],
    parameters: parameters.with(k, parameters[k] + STEP),
  });
}

/** The free parameters' scores, for the edges that hold all of `changed`. */
function scoresOf(
  { edges, copulas, inputs }: FittedVine,
  free: readonly Parameter[],
  changed: Edge,
): (Float64Array | undefined)[] {
  const byEdge = edges.map((edge, k) =>
    changed.every((variable) => edge.includes(variable)) && free.some(([own]) => own === k)
      ? pairScores(copulas[k], inputs.of(k, 0), inputs.of(k, 1))
      : undefined,
  );
  return free.map(([edge, k]) => byEdge[edge]?.[k]);
}

/**
 * Adds to each score what a row's weight does to it through one margin (Genest, Ghoudi and Rivest
 * 1995): it raises the distribution function at the rows above, and lowers it at those below.
 */
function addMarginEffect(
  vine: FittedVine,
  free: readonly Parameter[],
  base: readonly Float64Array[],
  [variable, side]: readonly [number, "upper" | "lower"],
  totals: readonly Float64Array[],
): void {
  const own = vine.margins[variable];
  const { weights } = own;
  const u = (own[side] as Uniforms).values;
  const steps = u.map((x) => (Math.min(x, 1 - x) < 2 * EDGE ? 0 : STEP * x * (1 - x)));
  const margins = vine.margins.with(variable, {
    ...own,
    [side]: new Uniforms(u.map((x, i) => x + steps[i])),
  });
  const inputs = vine.inputs.varied(vine.copulas, margins, [variable]);
  const { sorted, order } = orderOf(own.upper.values);
  const tieShare = own.lower ? +(side === "upper") : 0.5;
  const total = sum(weights);
  scoresOf({ ...vine, inputs }, free, [variable]).forEach((moved, p) => {
    if (!moved) return;
    const effect = new Float64Array(u.length);
    for (let end = u.length, start = end, above = 0; end > 0; end = start) {
      let tied = 0;
      for (; start > 0 && sorted[start - 1] === sorted[end - 1]; start--) {
        const i = order[start - 1];
        if (steps[i] > 0) tied += (weights[i] * (moved[i] - base[p][i])) / steps[i];
      }
      for (let k = start; k < end; k++) effect[order[k]] = (above + tieShare * tied) / total;
      above += tied;
    }
    addScaled(totals[p], 1, scaled(effect, 1, -dot(effect, weights) / total));
  });
}

/**
 * For each edge, the derivative of its τ by each row's weight, through the margins and all the trees
 * below it. The families, and the t's degrees of freedom, are taken as known.
 */
export function tauDerivatives(vine: FittedVine): Float64Array[] {
  const { edges, copulas, margins } = vine;
  const { weights } = margins[0];
  const free = freeParameters(copulas);
  const base = scoresOf(vine, free, []) as Float64Array[];
  const totals = base.map((scores) => scores.slice());
  margins.forEach(({ lower }, j) => {
    addMarginEffect(vine, free, base, [j, "upper"], totals);
    if (lower) addMarginEffect(vine, free, base, [j, "lower"], totals);
  });
  // Row p holds the derivatives of all the summed scores by parameter p.
  const slopes = new Float64Array(free.length ** 2);
  const tauSlopes = free.map((parameter, p) => {
    const [edge, next] = [parameter[0], stepped(copulas, parameter)];
    const inputs = vine.inputs.varied(next, margins, edges[edge]);
    scoresOf({ ...vine, copulas: next, inputs }, free, edges[edge]).forEach((moved, q) => {
      if (moved) slopes[p * free.length + q] = (dot(moved, weights) - dot(base[q], weights)) / STEP;
    });
    return (kendallTau(next[edge]) - kendallTau(copulas[edge])) / STEP;
  });
  return edges.map((_, k) => {
    const own = Float64Array.from(free, ([edge], p) => (edge === k ? tauSlopes[p] : 0));
    const factors = solve(slopes, own, free.length);
    if (!factors) throw new FitError("The data do not determine the parameters of the vine.");
    const derivatives = new Float64Array(weights.length);
    factors.forEach((factor, p) => addScaled(derivatives, -factor, totals[p]));
    return derivatives;
  });
}
