// Whether Markov chains have mixed, and how many independent draws they are worth.
import { dot, mean, scaled, variance } from "./vectors.js";

/** Draws of one quantity, by chain. The chains have equal lengths. */
export type Chains = readonly Float64Array[];

/** Differences below this share of the values are rounding error. */
const ROUNDING = 1e-12;

/** The potential scale reduction of Gelman and Rubin (1992); 1 where nothing varies. */
export function scaleReduction(chains: Chains): number {
  const means = Float64Array.from(chains, mean);
  const noise = (ROUNDING * mean(means)) ** 2;
  const [between, within] = [variance(means), mean(Float64Array.from(chains, variance))];
  if (between <= noise && within <= noise) return 1;
  return Math.sqrt(1 - 1 / chains[0].length + between / Math.max(within, noise));
}

function halves(chains: Chains): Float64Array[] {
  const length = chains[0].length >> 1;
  return chains.flatMap((chain) => [
    chain.subarray(0, length),
    chain.subarray(chain.length - length),
  ]);
}

/** R-hat over the halves of each chain, so that it sees a drift and serves a single chain too. */
export function splitRHat(chains: Chains): number {
  return chains[0].length < 4 ? Number.NaN : scaleReduction(halves(chains));
}

/**
 * The effective number of draws for estimating the mean: autocorrelations of the split chains,
 * summed in pairs while these stay positive and falling (Geyer 1992; Vehtari et al. 2021). It is
 * at most the number of draws, which it equals where nothing varies.
 */
export function effectiveDraws(chains: Chains): number {
  if (chains[0].length < 4) return Number.NaN;
  const parts = halves(chains);
  const length = parts[0].length;
  const count = parts.length * length;
  const means = Float64Array.from(parts, mean);
  const centred = parts.map((part, c) => scaled(part, 1, -means[c]));
  const autocovariance = (lag: number): number =>
    centred.reduce((total, x) => total + dot(x.subarray(lag), x), 0) / count;
  const within = autocovariance(0);
  const pooled = within + variance(means);
  if (pooled <= (ROUNDING * mean(means)) ** 2) return count;
  const correlation = (lag: number): number =>
    lag === 0 ? 1 : 1 - ((within * length) / (length - 1) - autocovariance(lag)) / pooled;
  let time = -1;
  let pair = Infinity;
  for (let lag = 0; lag + 1 < length; lag += 2) {
    pair = Math.min(pair, correlation(lag) + correlation(lag + 1));
    if (!(pair > 0)) break;
    time += 2 * pair;
  }
  return count / Math.max(time, 1);
}
