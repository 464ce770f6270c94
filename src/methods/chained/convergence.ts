import { scaleReduction } from "../../numerics/chain-diagnostics.js";
import { pf } from "../../numerics/distributions.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";

/** The mean or standard deviation of a column's imputations, by chain and then by iteration. */
export interface Trace {
  readonly column: string;
  readonly statistic: "mean" | "sd";
  readonly chains: readonly (readonly number[])[];
}

/** Only a chain's last draw is used, and below this R-hat it has long forgotten its start. */
const HIGH_R_HAT = 1.5;
/** Chains with a harmless autocorrelation of 0.5 differ this many times more than independent draws. */
const AUTOCORRELATION_ALLOWANCE = 3;
/** The chance of a false alarm, over all columns. */
const FALSE_ALARM = 0.01;
/** Differences below this share of the values are rounding error. */
const ROUNDING = 1e-12;

function average(values: readonly number[]): number {
  return values.reduce((total, x) => total + x, 0) / values.length;
}

function spread(values: readonly number[]): number {
  const centre = average(values);
  return values.reduce((total, x) => total + (x - centre) ** 2, 0) / (values.length - 1);
}

function secondHalves(chains: Trace["chains"]): number[][] {
  return chains.map((chain) => chain.slice(Math.floor(chain.length / 2)));
}

/**
 * The potential scale reduction (Gelman and Rubin 1992) over the second half of the chains. NaN
 * with one chain or fewer than three iterations; 1 where nothing varies.
 */
export function rHatOf(chains: Trace["chains"]): number {
  if (chains.length < 2 || chains[0].length < 3) return Number.NaN;
  return scaleReduction(secondHalves(chains).map((half) => Float64Array.from(half)));
}

function disagree(chains: Trace["chains"], level: number): boolean {
  const rHat = rHatOf(chains);
  if (!(rHat > HIGH_R_HAT)) return false;
  const [count, length] = [chains.length, Math.ceil(chains[0].length / 2)];
  const ratio = (length * (rHat * rHat - 1) + 1) / AUTOCORRELATION_ALLOWANCE;
  return ratio === Infinity || pf(ratio, count - 1, count * (length - 1), true) < level;
}

/** R-hat misses chains that are all still moving the same way, so their steps are tested too. */
function drift(chains: Trace["chains"], level: number): boolean {
  if (chains.length < 2 || chains[0].length < 3) return false;
  const halves = secondHalves(chains);
  const steps = halves.flatMap((half) => half.slice(1).map((x, i) => x - half[i]));
  const centre = average(steps);
  if (Math.abs(centre) <= ROUNDING * Math.abs(halves[0][0])) return false;
  const ratio = (steps.length * centre ** 2) / spread(steps);
  return ratio === Infinity || pf(ratio, 1, steps.length - 1, true) < level;
}

/** A warning for each of these traces of means that has clearly not settled. */
export function convergenceWarnings(
  traces: readonly Trace[],
  remedy: string = "Raise iterations, or make it passive if it is computed from other columns.",
): Diagnostic[] {
  const level = FALSE_ALARM / traces.length;
  return traces.flatMap(({ column, chains }) => {
    const sign = disagree(chains, level)
      ? `disagree (R-hat ${rHatOf(chains).toPrecision(3)})`
      : drift(chains, level) && "are still drifting";
    if (!sign) return [];
    const message = `The chains for ${column} ${sign} after ${chains[0].length} iterations. ${remedy}`;
    return warning("not-converged", message, column);
  });
}
