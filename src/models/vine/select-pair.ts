import {
  FAMILIES,
  FAMILY_NAMES,
  type FamilyName,
  INDEPENDENCE,
  type PairCopula,
  type Rotation,
} from "../../numerics/copulas/pair-copula.js";
import { type CopulaData, copulaData, jointWeights } from "../../numerics/copulas/uniforms.js";
import { gather, sum } from "../../numerics/vectors.js";
import { PairAscent, type PairSample } from "./pair-likelihood.js";

export interface PairSettings {
  /** Default: all. */
  readonly families?: readonly FamilyName[];
  /** Whether independence is a candidate beside them. Default: true. */
  readonly independence?: boolean;
  /** The log-likelihood that the chosen fit may leave ungained. */
  readonly tolerance?: number;
  /** A family is left once it would lose even with this many times its predicted gain. */
  readonly patience?: number;
}

export interface PairFit {
  readonly copula: PairCopula;
  readonly logLikelihood: number;
  readonly converged: boolean;
}

/** It leaves a parameter within a twentieth of a standard error of its maximum. */
const TOLERANCE = 1e-3;
const PATIENCE = 3;
/** Log-likelihood granted to every family on top, since the prediction can also be near zero. */
const GRACE = 0.5;
/** The t copula's degrees of freedom are chosen among these. */
export const STUDENT_DFS = [2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50] as const;
const FIRST_DF = STUDENT_DFS.indexOf(15);
/** Fewer rows than this show no dependence worth fitting. */
const FEWEST_ROWS = 4;

function sampleOf(a: CopulaData, b: CopulaData): PairSample {
  const weights = jointWeights(a, b);
  let rows = weights.length;
  while (rows > 0 && weights[rows - 1] === 0) rows--;
  const sample = { a, b, weights, rows, total: sum(weights) };
  return (a.lower && b.lower && merged(sample, a.lower.values, b.lower.values)) || sample;
}

/** Two discrete variables with each distinct row once, if that at least halves the rows. */
function merged(
  sample: PairSample,
  aLow: Float64Array,
  bLow: Float64Array,
): PairSample | undefined {
  const columns = [sample.a.upper.values, aLow, sample.b.upper.values, bLow];
  const places = new Map<number, number>();
  const [kept, counts]: number[][] = [[], []];
  for (let i = 0; i < sample.rows; i++) {
    const key = columns[0][i] + Math.E * aLow[i] + Math.PI * columns[2][i] + Math.SQRT2 * bLow[i];
    const place = places.get(key);
    if (place !== undefined && columns.every((column) => column[kept[place]] === column[i])) {
      counts[place] += sample.weights[i];
      continue;
    }
    places.set(key, kept.push(i) - 1);
    if (2 * counts.push(sample.weights[i]) > sample.rows) return undefined;
  }
  const weights = Float64Array.from(counts);
  const [a, b] = [0, 2].map((k) =>
    copulaData(weights, gather(columns[k], kept), gather(columns[k + 1], kept)),
  );
  return { a, b, weights, rows: kept.length, total: sample.total };
}

/** Normal scores, at the middle of each cell if the variable is discrete. */
function middleScores({ upper, lower }: CopulaData): Float64Array {
  if (!lower) return upper.scores(Infinity);
  const [high, low] = [upper.scores(Infinity), lower.scores(Infinity)];
  const scores = new Float64Array(high.length);
  for (let i = 0; i < scores.length; i++)
    scores[i] =
      (Math.min(high[i], Math.max(low[i], 0) + 1.5) +
        Math.max(low[i], Math.min(high[i], 0) - 1.5)) /
      2;
  return scores;
}

/** The correlation of the normal scores: a start for the Gaussian copula. */
function scoreCorrelation({ a, b, weights, rows }: PairSample): number {
  const [x, y] = [middleScores(a), middleScores(b)];
  let [xx, xy, yy] = [0, 0, 0];
  for (let i = 0; i < rows; i++) {
    xx += weights[i] * x[i] * x[i];
    xy += weights[i] * x[i] * y[i];
    yy += weights[i] * y[i] * y[i];
  }
  return Math.min(Math.max(xy / Math.sqrt(xx * yy) || 0, -0.999), 0.999);
}

function climb(ascent: PairAscent, tolerance: number): PairAscent {
  while (ascent.canGain(tolerance)) ascent.advance();
  return ascent;
}

/** The t copula at the best of its degrees of freedom, unless that is sure to lose to `gaussian`. */
function bestStudent(sample: PairSample, gaussian: PairAscent, alone: boolean): PairAscent {
  const at = (index: number, { copula }: PairAscent): PairAscent => {
    const parameters = [copula.parameters[0], STUDENT_DFS[index]];
    return climb(new PairAscent(sample, { family: "t", rotation: 0, parameters }), 0.05);
  };
  const height = ({ logLikelihood, gain }: PairAscent): number => logLikelihood + gain;
  let best = at(FIRST_DF, gaussian);
  // The profile in 1 / df has a curvature of at most about 3 per row, which bounds its peak between
  // here and the Gaussian copula. The peak must clear the price of a parameter.
  const [curvature, span] = [3 * sample.total, 1 / STUDENT_DFS[FIRST_DF]];
  const rise = height(best) - height(gaussian);
  const slope = (curvature * span) / 2 + rise / span;
  if (!alone && rise < 0 && (slope < 0 || slope * slope < 2 * curvature)) return best;
  for (const direction of [-1, 1]) {
    let index = FIRST_DF + direction;
    for (; index >= 0 && index < STUDENT_DFS.length; index += direction) {
      const next = at(index, best);
      if (!(height(next) > height(best))) break;
      best = next;
    }
    if (index !== FIRST_DF + direction) break;
  }
  return best;
}

/** Every family, in the rotations that have the sign of the dependence. */
function contendersOf(sample: PairSample, families: readonly FamilyName[]): PairAscent[] {
  const parameters = [scoreCorrelation(sample)];
  const gaussian = new PairAscent(sample, { family: "gaussian", rotation: 0, parameters });
  const tau = (2 / Math.PI) * Math.asin(climb(gaussian, 0.05).copula.parameters[0]);
  const rotations: Rotation[] = tau < 0 ? [90, 270] : [0, 180];
  return families.flatMap((family) => {
    if (family === "gaussian") return gaussian;
    if (family === "t") return bestStudent(sample, gaussian, !families.includes("gaussian"));
    const { asymmetric, start } = FAMILIES[family];
    const first = start(Math.abs(tau));
    return rotations
      .slice(0, asymmetric ? 2 : 1)
      .map((rotation) => new PairAscent(sample, { family, rotation, parameters: first }));
  });
}

/**
 * The pair copula with the lowest AIC, fitted by maximum likelihood to the rows that have both
 * variables. The families race: the next step always goes to the one that might end highest, so
 * most of them are evaluated only once.
 */
export function selectPairCopula(
  a: CopulaData,
  b: CopulaData,
  {
    families = FAMILY_NAMES,
    tolerance = TOLERANCE,
    patience = PATIENCE,
    independence = true,
  }: PairSettings = {},
): PairFit {
  const sample = sampleOf(a, b);
  const contenders = sample.total < FEWEST_ROWS ? [] : contendersOf(sample, families);
  const score = ({ logLikelihood, size }: PairAscent): number => logLikelihood - size;
  const least = independence ? 0 : -Infinity;
  for (;;) {
    let leader: PairAscent | undefined;
    for (const one of contenders) if (score(one) > (leader ? score(leader) : least)) leader = one;
    let hopeful: PairAscent | undefined;
    let highest = leader ? score(leader) : least;
    for (const one of contenders) {
      const hope = score(one) + patience * one.gain + Math.min(GRACE, 20 * one.gain);
      if (hope > highest && one.canGain(tolerance)) [hopeful, highest] = [one, hope];
    }
    if (hopeful) hopeful.advance();
    else if (!leader) return { copula: INDEPENDENCE, logLikelihood: 0, converged: true };
    else {
      const { copula, logLikelihood, gain } = leader;
      return { copula, logLikelihood, converged: gain <= Math.max(tolerance, TOLERANCE) };
    }
  }
}
