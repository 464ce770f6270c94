// Ranks methods under one mechanism, over all the populations and terms at once.
import { filled, mean, variance } from "../../numerics/vectors.js";
import { average, type Measure } from "../monte-carlo.js";
import type { ReplicateSet } from "../summary.js";

/** A method's value on one criterion, with its Monte Carlo error. */
export interface Standing extends Measure {
  /** One more than the number of methods that are clearly better, so ties share a rank. */
  readonly rank: number;
}

export interface RankingRow {
  readonly mechanism: string;
  readonly method: string;
  /** Root mean squared error, as a multiple of the full data's. */
  readonly rmse: Standing;
  /** Of the term where it is largest, in standard errors of the full data. */
  readonly bias: Standing;
  readonly coverage: Standing;
  /** For one dataset. */
  readonly seconds: Standing;
  readonly replications: number;
  /** The replicates left out because the method failed on some term or population. */
  readonly failures: number;
  readonly flags: readonly ("biased" | "undercovers" | "fails")[];
}

export interface Entrant {
  readonly method: string;
  /** In the order of the reference's sets. */
  readonly sets: readonly (ReplicateSet | undefined)[];
  readonly seconds: Measure;
}

/** A difference counts when it exceeds this many Monte Carlo errors, as in a verdict. */
export const CLEAR = 3;
/** Paired differences can be clear and yet too small to matter. Time is on the log scale. */
const NEGLIGIBLE = { rmse: 0.01, bias: 0.05, coverage: 0.005, seconds: 0.2 };
/** A bias of this many standard errors takes a 95% interval's coverage down to about 94%. */
const HARMFUL_BIAS = 0.25;
const TOLERABLE_SHORTFALL = 0.02;
const TOLERABLE_FAILURES = 0.05;

/** A measure with each replicate's contribution to it, NaN where it has none, for pairing. */
interface Traced extends Measure {
  readonly influence: Float64Array;
}

function known(x: Float64Array): Float64Array {
  return x.filter((value) => !Number.isNaN(value));
}

function traced(x: Float64Array): Traced {
  return { ...average(known(x)), influence: x };
}

/** Per replicate, the mean of `f` over the sets; NaN if any of them failed. */
function perReplicate(
  count: number,
  sets: number,
  f: (set: number, replicate: number) => number,
): Float64Array {
  const result = new Float64Array(count);
  for (let s = 0; s < sets; s++) for (let r = 0; r < count; r++) result[r] += f(s, r) / sets;
  return result;
}

/**
 * A slow method sees only the first samples, which may be unlucky ones for every method. The full data
 * see them all, so coverage is theirs plus the mean paired gap: the difference estimator of two phases.
 */
function adjustedForLuck(own: Float64Array, full: Float64Array): Traced {
  const all = known(full);
  const overall = mean(all);
  const gaps = own.map((x, r) => x - full[r]);
  const paired = known(gaps);
  if (paired.length < 2) return traced(own);
  const subsampling = (1 / paired.length - 1 / all.length) * variance(paired);
  return {
    value: Math.min(Math.max(overall + mean(paired), 0), 1),
    mcse: Math.sqrt(variance(known(own)) / all.length + subsampling),
    influence: gaps.map((gap) => overall + gap),
  };
}

function measuresOf(
  { sets }: Entrant,
  reference: readonly ReplicateSet[],
): Record<"rmse" | "bias" | "coverage", Traced> {
  const count = sets.find(Boolean)?.estimate.length ?? 0;
  const estimate = (s: number, r: number): number => sets[s]?.estimate[r] ?? Number.NaN;
  const errors = reference.map(({ estimate: own, target }) =>
    Math.sqrt(mean(known(own.map((x, r) => (x - target[r]) ** 2)))),
  );
  const square = (x: number, s: number, r: number): number =>
    ((x - reference[s].target[r]) / errors[s]) ** 2;
  const own = perReplicate(count, sets.length, (s, r) => square(estimate(s, r), s, r));
  const full = perReplicate(count, sets.length, (s, r) => square(reference[s].estimate[r], s, r));
  const where = (x: Float64Array): Float64Array =>
    x.map((value, r) => (Number.isNaN(own[r] + full[r]) ? Number.NaN : value));
  const below = mean(known(where(full)));
  const ratio = Math.sqrt(mean(known(where(own))) / below);
  const rmse = traced(own.map((x, r) => ratio + (x - ratio ** 2 * full[r]) / (2 * ratio * below)));
  // Against the same replicate's full data, which takes the sampling error out of the comparison.
  const biases = reference.map((set, s) =>
    traced(where(filled(count, 0).map((_, r) => (estimate(s, r) - set.estimate[r]) / errors[s]))),
  );
  const bias = biases.reduce((a, b) => (Math.abs(b.value) > Math.abs(a.value) ? b : a));
  const coveredBy = (intervals: Entrant["sets"], replicates: number): Float64Array =>
    perReplicate(replicates, sets.length, (s, r) => {
      const [lower, upper] = [intervals[s]?.lower[r], intervals[s]?.upper[r]].map(Number);
      const truth = reference[s].target[r];
      return Number.isNaN(lower + upper) ? Number.NaN : +(lower <= truth && truth <= upper);
    });
  const coverage = adjustedForLuck(
    where(coveredBy(sets, count)),
    coveredBy(reference, reference[0].estimate.length),
  );
  return { rmse, bias, coverage };
}

/** The distance from an ideal value, which smaller is better. */
function distanceFrom(ideal: number, { value, mcse, influence }: Traced): Traced {
  const sign = value < ideal ? -1 : 1;
  return {
    value: sign * (value - ideal),
    mcse,
    influence: influence.map((x) => sign * (x - ideal)),
  };
}

/** Judged on the replicates that both have, where they have a trace. */
function isClearlyBetter(a: Measure | Traced, b: Measure | Traced, negligible: number): boolean {
  if (Number.isNaN(b.value)) return !Number.isNaN(a.value);
  const gap = b.value - a.value;
  const paired =
    "influence" in a && "influence" in b
      ? average(known(a.influence.map((x, r) => (b.influence[r] ?? Number.NaN) - x)))
      : { value: gap, mcse: Math.hypot(a.mcse || 0, b.mcse || 0) };
  return gap > negligible && paired.value > CLEAR * paired.mcse;
}

function ranksOf(losses: readonly (Measure | Traced)[], negligible: number): number[] {
  return losses.map(
    (own) => 1 + losses.filter((other) => isClearlyBetter(other, own, negligible)).length,
  );
}

/** In order of root mean squared error. Terms that the full data estimate without error are ignored. */
export function rankMethods(
  mechanism: string,
  all: readonly Entrant[],
  allReference: readonly ReplicateSet[],
  level: number,
): RankingRow[] {
  const varies = allReference.map(({ estimate, target }) =>
    estimate.some((x, r) => Math.abs(x - target[r]) > 1e-12 * Math.abs(x)),
  );
  const reference = allReference.filter((_, s) => varies[s]);
  if (reference.length === 0) return [];
  const measures = all.map((entrant) =>
    measuresOf({ ...entrant, sets: entrant.sets.filter((_, s) => varies[s]) }, reference),
  );
  const logTimes = all.map(({ seconds: { value, mcse } }) => ({
    value: Math.log(value),
    mcse: mcse / value,
  }));
  const ranks = {
    rmse: ranksOf(
      measures.map(({ rmse }) => rmse),
      NEGLIGIBLE.rmse,
    ),
    bias: ranksOf(
      measures.map(({ bias }) => distanceFrom(0, bias)),
      NEGLIGIBLE.bias,
    ),
    coverage: ranksOf(
      measures.map(({ coverage }) => distanceFrom(level, coverage)),
      NEGLIGIBLE.coverage,
    ),
    seconds: ranksOf(logTimes, NEGLIGIBLE.seconds),
  };
  const rows = all.map(({ method, seconds }, k): RankingRow => {
    const { rmse, bias, coverage } = measures[k];
    const standing = (name: keyof typeof ranks, { value, mcse }: Measure): Standing => ({
      value,
      mcse,
      rank: ranks[name][k],
    });
    const replications = known(rmse.influence).length;
    const failures = rmse.influence.length - replications;
    const flags: RankingRow["flags"][number][] = [];
    if (Math.abs(bias.value) > Math.max(HARMFUL_BIAS, CLEAR * bias.mcse)) flags.push("biased");
    if (level - coverage.value > Math.max(TOLERABLE_SHORTFALL, CLEAR * coverage.mcse))
      flags.push("undercovers");
    if (failures > TOLERABLE_FAILURES * rmse.influence.length) flags.push("fails");
    return {
      mechanism,
      method,
      rmse: standing("rmse", rmse),
      bias: standing("bias", bias),
      coverage: standing("coverage", coverage),
      seconds: standing("seconds", seconds),
      replications,
      failures,
      flags,
    };
  });
  return rows.sort((a, b) => a.rmse.rank - b.rmse.rank || a.rmse.value - b.rmse.value);
}
