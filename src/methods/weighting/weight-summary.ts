import { type Diagnostic, warning } from "../../numerics/errors.js";

export interface WeightSummary {
  /** Kish's (1965) effective sample size, (Σw)² / Σw². */
  readonly effectiveSize: number;
  readonly smallest: number;
  readonly largest: number;
}

/** Weights are extreme when they leave less than this share of the rows' worth of information. */
const LEAST_EFFICIENCY = 0.25;

export function summariseWeights(weights: Float64Array): [WeightSummary, Diagnostic[]] {
  let [total, squares, smallest, largest] = [0, 0, Infinity, -Infinity];
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    total += weight;
    squares += weight * weight;
    if (weight < smallest) smallest = weight;
    if (weight > largest) largest = weight;
  }
  const effectiveSize = (total * total) / squares;
  const diagnostics: Diagnostic[] = [];
  if (effectiveSize < LEAST_EFFICIENCY * weights.length) {
    const worth = `${weights.length} rows count as ${effectiveSize.toFixed(1)}`;
    const message = `The weights are extreme (largest ${largest.toPrecision(3)}; ${worth}), so intervals may be too short.`;
    diagnostics.push(warning("extreme-weights", message));
  }
  return [{ effectiveSize, smallest, largest }, diagnostics];
}
