import { gather, mean, variance } from "../numerics/vectors.js";
import { membersOf } from "../survey/groups.js";
import type { Labels } from "./filter.js";
import {
  FIELDS,
  type Field,
  type Metric,
  type MetricInput,
  type MetricName,
  metricNamed,
  type Outcomes,
} from "./metrics.js";
import type { Measure } from "./monte-carlo.js";
import { populationOf } from "./population.js";
import type { Truth } from "./truth.js";

/** One method's estimates of one quantity in one scenario, by replicate. NaN marks a failure. */
export interface ReplicateSet extends Outcomes {
  readonly scenario: Labels;
  readonly method: string;
  readonly estimand: string;
  /** With finite populations, the mean of `target`, which holds each replicate's own. */
  readonly truth?: Truth;
  /** How many fixed populations share the replicates. */
  readonly populations?: number;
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
  /** With several fixed populations, the metric's spread between them, net of Monte Carlo noise. */
  readonly populationSd?: number;
}

/** Summaries are rounded once, here, so that what follows from them can be recomputed from the file. */
export function rounded(x: number): number {
  return Number.isFinite(x) ? Number(x.toPrecision(10)) : Number.NaN;
}

/** The same results with each replicate moved so that its own true value falls on `truth`. */
export function aligned(outcomes: Outcomes, truth: number): Outcomes {
  const { target } = outcomes;
  if (!target.some(Number.isFinite)) return outcomes;
  const move = (values: Float64Array): Float64Array => values.map((x, i) => x - target[i] + truth);
  return {
    ...outcomes,
    estimate: move(outcomes.estimate),
    lower: move(outcomes.lower),
    upper: move(outcomes.upper),
    ...(outcomes.ensemble && { ensemble: outcomes.ensemble.map(move) }),
  };
}

function pick(outcomes: Outcomes, rows: Int32Array): Outcomes {
  if (rows.length === outcomes.estimate.length) return outcomes;
  const fields = Object.fromEntries(FIELDS.map((field) => [field, gather(outcomes[field], rows)]));
  const ensemble = outcomes.ensemble?.map((column) => gather(column, rows));
  return { ...(fields as Record<Field, Float64Array>), ensemble };
}

/** A simulated truth adds the change that one standard error of its own would make. */
function measureOnce(metric: Metric, input: MetricInput, truthError: number = 0): Measure {
  const { value, mcse } = metric.measure(input);
  const at = (sign: number): number =>
    metric.measure({ ...input, truth: input.truth + sign * truthError }).value;
  const fromTruth = truthError && metric.needs?.includes("truth") ? (at(1) - at(-1)) / 2 : 0;
  return { value, mcse: Math.hypot(mcse, fromTruth) };
}

/**
 * The average of a metric computed within each population. That needs two replicates of each; with
 * fewer, they are pooled as if the population were redrawn.
 */
function measureByPopulation(
  rows: Int32Array,
  count: number,
  measure: (rows: Int32Array) => Measure,
): Measure & { populationSd?: number } {
  const groups = membersOf(
    rows.map((i) => populationOf(i + 1, count) - 1),
    count,
  ).filter((members) => members.length > 0);
  if (groups.length < 2 || groups.some((members) => members.length < 2)) return measure(rows);
  const measures = groups.map((members) => measure(members.map((k) => rows[k])));
  const values = Float64Array.from(measures, ({ value }) => value);
  const noise = mean(Float64Array.from(measures, ({ mcse }) => mcse ** 2));
  return {
    value: mean(values),
    mcse: Math.sqrt(noise / groups.length),
    populationSd: Math.sqrt(Math.max(variance(values) - noise, 0)),
  };
}

/** Undefined where the metric does not apply: no truth, no reference, or nothing of the kind reported. */
export function summarise(
  set: ReplicateSet,
  name: MetricName,
  level: number,
  reference?: Outcomes,
): SummaryRow | undefined {
  const metric = metricNamed(name);
  const { truth, populations = 1 } = set;
  const other = metric.needs?.includes("reference") ? reference : set;
  if ((metric.needs?.includes("truth") && !truth) || !other) return undefined;
  const needed = [...new Set([set, other])].flatMap((outcomes) =>
    metric.fields.map((field) => outcomes[field]),
  );
  const attempts = Math.min(set.estimate.length, other.estimate.length);
  const rows = new Int32Array(attempts)
    .map((_, i) => i)
    .filter((i) => needed.every((column) => !Number.isNaN(column[i])));
  if (rows.length === 0 && set.estimate.some(Number.isFinite)) return undefined;

  const measure = (chosen: Int32Array): Measure => {
    const own = pick(set, chosen);
    const centre = Number.isFinite(own.target[0]) ? mean(own.target) : (truth?.value ?? Number.NaN);
    const moved = aligned(own, centre);
    const input = {
      own: moved,
      reference: other === set ? moved : aligned(pick(other, chosen), centre),
      truth: centre,
      level,
    };
    return measureOnce(metric, input, truth?.error);
  };
  const { value, mcse, populationSd } =
    populations > 1
      ? measureByPopulation(rows, populations, measure)
      : { ...measure(rows), populationSd: undefined };
  return {
    scenario: set.scenario,
    method: set.method,
    estimand: set.estimand,
    metric: name,
    value: rounded(value),
    mcse: rounded(mcse),
    replications: rows.length,
    failures: attempts - rows.length,
    ...(populationSd !== undefined && { populationSd: rounded(populationSd) }),
  };
}

/** A row's labels, with its method, estimand and metric beside the factors. */
export function labelsOf(
  row: Pick<SummaryRow, "scenario" | "method" | "estimand"> & { metric: string },
): Labels {
  return { ...row.scenario, method: row.method, estimand: row.estimand, metric: row.metric };
}
