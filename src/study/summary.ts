import { gather } from "../numerics/vectors.js";
import type { Labels } from "./filter.js";
import { FIELDS, type MetricName, metricNamed, type Outcomes } from "./metrics.js";
import type { Truth } from "./truth.js";

/** One method's estimates of one quantity in one scenario, by replicate. NaN marks a failure. */
export interface ReplicateSet extends Outcomes {
  readonly scenario: Labels;
  readonly method: string;
  readonly estimand: string;
  readonly truth?: Truth;
}

/** One row of summary.csv. `value` is NaN when every replicate failed. */
export interface SummaryRow {
  readonly scenario: Labels;
  readonly method: string;
  readonly estimand: string;
  readonly metric: MetricName;
  readonly value: number;
  readonly mcse: number;
  /** The replicates that count towards this metric, and those that do not. */
  readonly replications: number;
  readonly failures: number;
}

/** Summaries are rounded once, here, so that what follows from them can be recomputed from the file. */
export function rounded(x: number): number {
  return Number.isFinite(x) ? Number(x.toPrecision(10)) : Number.NaN;
}

/** Undefined where the metric does not apply: no truth, no reference, or nothing of the kind reported. */
export function summarise(
  set: ReplicateSet,
  name: MetricName,
  level: number,
  reference?: Outcomes,
): SummaryRow | undefined {
  const metric = metricNamed(name);
  const { truth } = set;
  const paired = metric.needs?.includes("reference");
  if ((metric.needs?.includes("truth") && !truth) || (paired && !reference)) return undefined;
  const needed = [
    ...metric.fields.map((field) => set[field]),
    ...(paired && reference ? [reference.estimate] : []),
  ];
  const attempts = Math.min(...needed.map((column) => column.length));
  const rows = new Int32Array(attempts)
    .map((_, i) => i)
    .filter((i) => needed.every((column) => !Number.isNaN(column[i])));
  if (rows.length === 0 && set.estimate.some(Number.isFinite)) return undefined;

  const whole = rows.length === set.estimate.length;
  const own = whole
    ? set
    : (Object.fromEntries(FIELDS.map((field) => [field, gather(set[field], rows)])) as Outcomes);
  const input = {
    own,
    level,
    reference: paired && reference ? gather(reference.estimate, rows) : own.estimate,
    truth: truth?.value ?? Number.NaN,
  };
  const { value, mcse } = metric.measure(input);
  // A simulated truth adds the change that one standard error of its own would make.
  const at = (sign: number): number =>
    metric.measure({ ...input, truth: input.truth + sign * (truth?.error ?? 0) }).value;
  const fromTruth = truth?.error && metric.needs?.includes("truth") ? (at(1) - at(-1)) / 2 : 0;
  return {
    scenario: set.scenario,
    method: set.method,
    estimand: set.estimand,
    metric: name,
    value: rounded(value),
    mcse: rounded(Math.hypot(mcse, fromTruth)),
    replications: rows.length,
    failures: attempts - rows.length,
  };
}

/** A row's labels, with its method, estimand and metric beside the factors. */
export function labelsOf(
  row: Pick<SummaryRow, "scenario" | "method" | "estimand"> & { metric: string },
): Labels {
  return { ...row.scenario, method: row.method, estimand: row.estimand, metric: row.metric };
}
