// Which earlier variables each latent variable is regressed on.
import type { Dataset } from "../../data/dataset.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { knownCount, type Latent } from "./latents.js";
import type { SequentialRegression } from "./regressions.js";

/** A covariate or a latent variable, with NaN where it is not known. */
export interface Predictor {
  readonly column: string;
  readonly values: Float64Array;
}

export interface Dependencies {
  /** Whether the model of one column may use another. */
  allows(column: string, predictor: string): boolean;
  /** Whether it is by design that a predictor does not vary where the column is observed. */
  expects(column: string, predictor: string): boolean;
}

/** A covariate is aliased when less than this share of its sum of squares is new. */
const ALIASED = 1e-9;

/** As in `chained`: two observed values for each coefficient. */
export function capacityOf(latent: Latent): number {
  return Math.floor((knownCount(latent) - 1) / 2);
}

/** The number of distinct values, up to two, that `x` takes in the rows where `y` is known too. */
function variety(x: Float64Array, y: Float64Array): number {
  let first = Number.NaN;
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i] + y[i]) || x[i] === first) continue;
    if (!Number.isNaN(first)) return 2;
    first = x[i];
  }
  return Number.isNaN(first) ? 0 : 1;
}

function squaredCorrelation(x: Float64Array, y: Float64Array): number {
  let [count, sx, sy, sxx, syy, sxy] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i] + y[i])) continue;
    count++;
    sx += x[i];
    sy += y[i];
    sxx += x[i] * x[i];
    syy += y[i] * y[i];
    sxy += x[i] * y[i];
  }
  return (count * sxy - sx * sy) ** 2 / ((count * sxx - sx * sx) * (count * syy - sy * sy)) || 0;
}

/** Which complete columns are combinations of a constant and earlier ones where `y` is known. */
function aliased(columns: readonly Float64Array[], y: Float64Array): boolean[] {
  if (columns.length < 2) return columns.map(() => false);
  const known = y.map((value) => +!Number.isNaN(value));
  const size = columns.length + 1;
  const rest = crossProduct([known, ...columns], known);
  const whole = Array.from({ length: size }, (_, j) => rest[j * size + j]);
  return whole
    .map((squares, j) => {
      const pivot = rest[j * size + j];
      if (!(pivot > ALIASED * squares)) return true;
      for (let a = j + 1; a < size; a++) {
        const factor = rest[a * size + j] / pivot;
        for (let b = j + 1; b <= a; b++) rest[a * size + b] -= factor * rest[b * size + j];
      }
      return false;
    })
    .slice(1);
}

/** Warns of incomplete columns whose association no row shows. */
export function neverTogether(data: Dataset, names: readonly string[]): Diagnostic[] {
  const valuesOf = (name: string): Float64Array => data.modelled(name).values;
  return names.flatMap((name, j) => {
    const apart = names.slice(0, j).filter((other) => !variety(valuesOf(other), valuesOf(name)));
    const message = `No row observes ${name} together with ${apart.join(" or ")}, so the data say nothing of their association.`;
    return apart.length > 0 ? warning("never-observed-together", message, name) : [];
  });
}

/**
 * Regresses each latent variable on the covariates and on those of earlier columns, less the ones
 * whose coefficients its observed rows cannot give.
 */
export function chooseRegressions(
  covariates: readonly Predictor[],
  latents: readonly Latent[],
  { allows, expects }: Dependencies,
  log: Diagnostic[],
): SequentialRegression[] {
  const all = [...covariates, ...latents];
  return latents.flatMap((target, latent) => {
    if (target.kind === "choice") return [];
    const { column, values } = target;
    const offered = [...all.keys()]
      .slice(0, covariates.length + latent)
      .filter((v) => all[v].column !== column && allows(column, all[v].column));
    const unidentified = offered.filter((v) => variety(all[v].values, values) < 2);
    let kept = offered.filter((v) => !unidentified.includes(v));
    const capacity = capacityOf(target);
    if (kept.length > capacity) {
      const message = `${column} has too few observed values for all its predictors, so only the most correlated were used.`;
      log.push(warning("screened-predictors", message, column));
      const strength = new Map(kept.map((v) => [v, squaredCorrelation(all[v].values, values)]));
      kept.sort((a, b) => (strength.get(b) as number) - (strength.get(a) as number));
      kept = kept.slice(0, capacity).sort((a, b) => a - b);
    }
    const complete = kept.filter((v) => v < covariates.length).map((v) => all[v].values);
    const repeats = aliased(complete, values);
    unidentified.push(...kept.filter((_, k) => repeats[k]));
    for (const other of new Set(unidentified.map((v) => all[v].column))) {
      const message = `All or part of ${other} was left out of the model for ${column}: it is constant, or a combination of other columns, in the rows that inform that model.`;
      if (!expects(column, other)) log.push(note("dropped-predictor", message, other));
    }
    const used = kept.filter((_, k) => !repeats[k]).map((v) => v + 1);
    return { latent, predictors: Int32Array.of(0, ...used) };
  });
}
