// Pair copulas: the families with their rotations, for continuous and discrete variables. With a
// discrete one, differences take the place of derivatives (Schallhorn, Kraus, Nagler and Czado 2017).
import { findRoot } from "../roots.js";
import { ARCHIMEDEAN } from "./archimedean.js";
import { exp, subtract, valuesOf } from "./columns.js";
import { Dual } from "./dual.js";
import { ELLIPTICAL } from "./elliptical.js";
import type { Family, Formulas } from "./family.js";
import { logRatio } from "./log-ratio.js";
import { type CopulaData, copulaData, EDGE, jointWeights, reversed, Uniforms } from "./uniforms.js";

export const FAMILIES = { ...ELLIPTICAL, ...ARCHIMEDEAN } as const satisfies Record<string, Family>;
export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as [FamilyName, ...FamilyName[]];

/** Counter-clockwise: 90 reverses the first variable, 270 the second, and 180 both. */
export type Rotation = 0 | 90 | 180 | 270;

export interface PairCopula {
  readonly family: FamilyName | "independence";
  readonly rotation: Rotation;
  /** Those of the family's `ranges`, and then the t copula's degrees of freedom. */
  readonly parameters: readonly number[];
}

export const INDEPENDENCE: PairCopula = { family: "independence", rotation: 0, parameters: [] };

const MOST_STEPS = 60;
/** On the logit scale. Newton's method squares it in the step that follows. */
const LAST_STEP = 1e-5;

/** The same copula with its two variables in the other order. */
export function transposed(copula: PairCopula): PairCopula {
  return { ...copula, rotation: ((360 - copula.rotation) % 360) as Rotation };
}

const reversesFirst = (rotation: Rotation): boolean => rotation === 90 || rotation === 180;

/** The variables as the unrotated family sees them. */
export function turned(rotation: Rotation, a: CopulaData, b: CopulaData): [CopulaData, CopulaData] {
  return [reversesFirst(rotation) ? reversed(a) : a, rotation >= 180 ? reversed(b) : b];
}

function formulasOf({ family, parameters }: PairCopula): Formulas {
  const duals = parameters.map((value) => new Dual(value));
  return FAMILIES[family as FamilyName].at(duals, parameters[1]);
}

/** Each row's contribution to the log-likelihood, before weighting. */
export function logDensities(copula: PairCopula, a: CopulaData, b: CopulaData): Float64Array {
  if (copula.family === "independence") return new Float64Array(a.weights.length);
  const [formulas, [x, y]] = [formulasOf(copula), turned(copula.rotation, a, b)];
  return valuesOf(a.weights.length, () => logRatio(formulas, x, y));
}

/** P(U ≤ u | the other variable), for the unrotated family. */
function conditionalValues(formulas: Formulas, u: Uniforms, given: CopulaData): Float64Array {
  const { argument, conditional, cdf } = formulas;
  const { upper, lower } = given;
  const values = valuesOf(u.values.length, () => {
    const own = argument(u);
    if (!lower) return conditional(own, argument(upper));
    return subtract(cdf(own, argument(upper)), cdf(own, argument(lower)));
  });
  for (let i = 0; i < values.length; i++) {
    if (lower) values[i] /= upper.values[i] - lower.values[i];
    // The outer edges of a discrete variable's cells stay at 0 and 1 under any condition.
    if (Math.min(u.values[i], 1 - u.values[i]) < 2 * EDGE) values[i] = u.values[i];
  }
  return values;
}

/** The first variable's distribution function given the second: the h-function. */
export function conditioned(copula: PairCopula, a: CopulaData, b: CopulaData): CopulaData {
  const weights = jointWeights(a, b);
  if (copula.family === "independence") return { ...a, weights };
  const [formulas, [x, y]] = [formulasOf(copula), turned(copula.rotation, a, b)];
  const upper = conditionalValues(formulas, x.upper, y);
  const result = copulaData(weights, upper, x.lower && conditionalValues(formulas, x.lower, y));
  return reversesFirst(copula.rotation) ? reversed(result) : result;
}

/** Inverts the h-function by Newton's method between logits, within a bracket for each row. */
function solveConditional(formulas: Formulas, p: Uniforms, given: CopulaData): Uniforms {
  const logit = (u: number): number => Math.log(u / (1 - u));
  const targets = p.values.map(logit);
  const x = targets.slice();
  const [low, high] = [EDGE, 1 - EDGE].map((edge) => x.map(() => logit(edge)));
  const current = (): Uniforms => new Uniforms(x.map((value) => 1 / (1 + Math.exp(-value))));
  const settled = new Uint8Array(x.length);
  for (let step = 0; step < MOST_STEPS && settled.includes(0); step++) {
    const upper = current();
    const reached = conditionalValues(formulas, upper, given);
    const own = { upper, weights: given.weights };
    const densities = valuesOf(x.length, () => exp(logRatio(formulas, own, given)));
    for (let i = 0; i < x.length; i++) {
      if (settled[i]) continue;
      const [h, u] = [reached[i], upper.values[i]];
      (h < p.values[i] ? low : high)[i] = x[i];
      const move = ((targets[i] - logit(h)) * h * (1 - h)) / (densities[i] * u * (1 - u));
      const inside = x[i] + move >= low[i] && x[i] + move <= high[i];
      // Newton's steps can cycle where the function is S-shaped, so late ones alternate with halving.
      const newton = inside && (step < 8 || step % 2 === 0);
      x[i] = newton ? x[i] + move : (low[i] + high[i]) / 2;
      settled[i] = +(newton ? Math.abs(move) < LAST_STEP : high[i] - low[i] < LAST_STEP ** 2);
    }
  }
  return current();
}

/** The u at which the first variable's distribution function given the second is `p`. */
export function conditionalQuantiles(copula: PairCopula, p: Uniforms, b: CopulaData): Uniforms {
  if (copula.family === "independence") return p;
  const formulas = formulasOf(copula);
  const [{ upper }, given] = turned(copula.rotation, { upper: p, weights: b.weights }, b);
  const { quantile, argument } = formulas;
  const found =
    quantile && !given.lower
      ? new Uniforms(valuesOf(p.values.length, () => quantile(upper, argument(given.upper))))
      : solveConditional(formulas, upper, given);
  return reversesFirst(copula.rotation) ? found.flipped : found;
}

export function kendallTau(copula: PairCopula): number {
  if (copula.family === "independence") return 0;
  return (copula.rotation % 180 === 0 ? 1 : -1) * formulasOf(copula).tau();
}

/** The copula of a one-parameter family, or the t with `df`, that has this τ; undefined if none has. */
export function copulaWithTau(
  family: FamilyName,
  rotation: Rotation,
  tau: number,
  df: number,
): PairCopula | undefined {
  if (tau === 0 && family !== "t") return INDEPENDENCE;
  const at = (value: number): PairCopula => ({
    family,
    rotation,
    parameters: family === "t" ? [value, df] : [value],
  });
  const gap = (value: number): number => kendallTau(at(value)) - tau;
  const [low, high] = FAMILIES[family].ranges[0];
  return gap(low) * gap(high) <= 0 ? at(findRoot(gap, low, high)) : undefined;
}
