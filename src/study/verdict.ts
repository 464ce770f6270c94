// The fixed rule by which one of our numbers is judged against a printed one.
import { metricNamed } from "./metrics.js";
import type { SummaryRow } from "./summary.js";

export const VERDICTS = ["agrees", "consistent", "differs", "excepted", "not-run"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** How a published table was produced. */
export interface Provenance {
  /** Absent when the paper does not say. */
  readonly replications?: number;
  readonly truncated: boolean;
  readonly fixedPopulation: boolean;
  /** How many fixed populations our own study averages over. */
  readonly populations?: number;
  /** The study is one fit to real data. */
  readonly singleFit?: boolean;
}

/** On the printed scale. */
export interface Judgement {
  readonly comparisonSe: number;
  readonly z: number;
  readonly verdict: Exclude<Verdict, "excepted">;
}

const MOST_Z = 3;
const ENOUGH_REPLICATIONS = 500;
const LEAST_REPLICATIONS = 30;
/** Papers leave details of variance formulas, such as n against n − 1, unstated. */
const REPORTED_ERROR_ALLOWANCE = 0.01;

/** How near a single fit to real data must come. */
const SINGLE_FIT_TOLERANCE = 0.02;
export const LEAST_POPULATIONS = 20;

/** The value of the last printed digit: 0.001 for 0.250. */
export function lastDigit(printed: string): number {
  const [digits, exponent = "0"] = printed.toLowerCase().split("e");
  return 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
}

function comparisonError(ours: SummaryRow, printed: number, theirs: number): number {
  const { family } = metricNamed(ours.metric);
  const count = ours.replications;
  if (family === "proportion") {
    const pooled = (count * ours.value + theirs * printed) / (count + theirs);
    return Math.sqrt(pooled * (1 - pooled) * (1 / count + 1 / theirs));
  }
  const combined = ours.mcse * Math.sqrt(1 + count / theirs);
  return family === "spread" && ours.value > 0
    ? combined * Math.max(1, printed / ours.value)
    : combined;
}

/** `printed` is the paper's text, which is `scale` times the raw value. */
export function judge(
  ours: SummaryRow,
  printed: string,
  scale: number,
  provenance: Provenance,
): Judgement {
  if (Number.isNaN(ours.value))
    return { comparisonSe: Number.NaN, z: Number.NaN, verdict: "not-run" };
  const value = Number(printed);
  const theirs = provenance.replications ?? ours.replications;
  const rounding = lastDigit(printed) * (provenance.truncated ? 1 : 0.5);
  const allowance =
    metricNamed(ours.metric).family === "reported-error"
      ? REPORTED_ERROR_ALLOWANCE * Math.abs(value)
      : 0;
  const gap = Math.abs(ours.value * scale - value);
  if (provenance.singleFit) {
    const near = gap <= Math.max(rounding * (1 + 1e-9), SINGLE_FIT_TOLERANCE * Math.abs(value));
    return { comparisonSe: Number.NaN, z: Number.NaN, verdict: near ? "agrees" : "differs" };
  }
  // A gap of exactly half a digit must not turn positive through binary rounding.
  const distance = gap <= (rounding + allowance) * (1 + 1e-9) ? 0 : gap - rounding - allowance;
  // The paper's population is one more draw, and ours are a sample of such draws.
  const between = provenance.fixedPopulation
    ? (ours.populationSd || 0) * Math.sqrt(1 + 1 / (provenance.populations ?? 1))
    : 0;
  const comparisonSe =
    Math.abs(scale) * Math.hypot(comparisonError(ours, value / scale, theirs), between);
  const z = distance === 0 ? 0 : distance / comparisonSe;
  if (ours.replications < LEAST_REPLICATIONS) return { comparisonSe, z, verdict: "not-run" };
  if (!(z <= MOST_Z)) return { comparisonSe, z, verdict: "differs" };
  const enough =
    ours.replications >= Math.min(ENOUGH_REPLICATIONS, provenance.replications ?? Infinity);
  return { comparisonSe, z, verdict: enough ? "agrees" : "consistent" };
}

export function countVerdicts(
  rows: readonly { readonly verdict: string }[],
): Record<Verdict, number> {
  const counts = VERDICTS.map((verdict) => [
    verdict,
    rows.filter((row) => row.verdict === verdict).length,
  ]);
  return Object.fromEntries(counts);
}
