// A file's own patterns of missingness, at its own rates, under three mechanisms.
import type { Dataset } from "../../data/dataset.js";
import { missingPatterns } from "../../data/patterns.js";
import { expit, logit } from "../../numerics/special.js";
import { addScaled, filled, mean, variance } from "../../numerics/vectors.js";
import { fitSlopes, predictorText, rounded, type Slope, termsOf } from "./response-terms.js";

/** Patterns that share one model of their probability. */
export interface PatternGroup {
  readonly patterns: readonly { readonly missing: readonly string[]; readonly rows: Int32Array }[];
  /** Of the file's rows. */
  readonly share: number;
}

export interface Mechanisms {
  /** The first is the base, which takes whatever probability the others leave. */
  readonly groups: readonly PatternGroup[];
  /** By mechanism, the probability of each group after the first, as an expression. */
  readonly chances: Readonly<Record<string, readonly (string | number)[]>>;
  /** The share of rows whose patterns were too many and too rare to list. */
  readonly omitted: number;
}

/** The nonignorable tilt: the odds of a pattern double with each standard deviation of a value that it hides. */
const TILT = Math.LN2;
const LEAST_ROWS_FOR_MODEL = 8;
const MOST_GROUPS = 8;
const MOST_PATTERNS = 400;
/** Complete rows are the base unless they are rarer than this. */
const LEAST_BASE_SHARE = 0.1;
const CALIBRATION_STEPS = 60;

function groupPatterns(data: Dataset): Omit<Mechanisms, "chances"> {
  const all = missingPatterns(data).map(({ missing, rows }) => ({
    missing: missing.map((j) => data.names[j]),
    rows,
  }));
  const listed = all.slice(0, MOST_PATTERNS);
  const rowsIn = (patterns: typeof all): number =>
    patterns.reduce((sum, { rows }) => sum + rows.length, 0);
  const total = rowsIn(listed);
  const complete = listed.find(
    ({ missing, rows }) => missing.length === 0 && rows.length >= LEAST_BASE_SHARE * total,
  );
  const base = complete ?? listed[0];
  const others = listed.filter((pattern) => pattern !== base);
  const own = others
    .slice(0, MOST_GROUPS)
    .filter(({ rows }) => rows.length >= LEAST_ROWS_FOR_MODEL);
  const groups = [[base], ...own.map((pattern) => [pattern]), others.slice(own.length)]
    .filter((patterns) => patterns.length > 0)
    .map((patterns) => ({ patterns, share: rowsIn(patterns) / total }));
  return { groups, omitted: 1 - total / data.rowCount };
}

function hiddenBy({ patterns }: PatternGroup): Set<string> {
  return new Set(patterns.flatMap(({ missing }) => missing));
}

function fitGroup(data: Dataset, group: PatternGroup, hidden: ReadonlySet<string>): Slope[] {
  const names = data.names.filter((name) => !hidden.has(name));
  const event = new Float64Array(data.rowCount);
  for (const { rows } of group.patterns) for (const row of rows) event[row] = 1;
  return fitSlopes(
    names.map((name) => data.modelled(name)),
    event,
    data.completeRows(names),
  );
}

/** On the column that the group hides most often, preferring those of the estimand. */
function tiltOf(population: Dataset, group: PatternGroup, wanted: readonly string[]): Slope[] {
  const count = (name: string): number =>
    group.patterns.reduce(
      (sum, { missing, rows }) => sum + (missing.includes(name) ? rows.length : 0),
      0,
    );
  const hidden = [...hiddenBy(group)].sort(
    (a, b) => +wanted.includes(b) - +wanted.includes(a) || count(b) - count(a),
  );
  return hidden.slice(0, 1).flatMap((name) => {
    const column = population.modelled(name);
    const [term] = termsOf(column);
    const spread = Math.sqrt(variance(term.valuesIn(column)));
    return spread > 0 ? { term, slope: rounded(TILT / spread) } : [];
  });
}

/** Intercepts that give the groups their shares in the population, and whether any row's chances pass 1. */
function calibrate(
  population: Dataset,
  groups: readonly PatternGroup[],
  models: readonly (readonly Slope[])[],
): { chances: string[]; overflows: boolean } {
  const predictors = models.map((slopes) => {
    const predictor = new Float64Array(population.rowCount);
    for (const { term, slope } of slopes)
      addScaled(predictor, slope, term.valuesIn(population.modelled(term.column)));
    return predictor;
  });
  const intercepts = groups.map(({ share }, g) => logit(share) - mean(predictors[g]));
  let totals = filled(0, 0);
  for (let step = 0; step < CALIBRATION_STEPS; step++) {
    const chances = predictors.map((predictor, g) =>
      predictor.map((x) => expit(x + intercepts[g])),
    );
    totals = new Float64Array(population.rowCount);
    for (const own of chances) addScaled(totals, 1, own);
    const gaps = chances.map(
      (own, g) =>
        logit(groups[g].share) - logit(mean(own.map((p, i) => p / Math.max(totals[i], 1)))),
    );
    if (gaps.every((gap) => Math.abs(gap) < 1e-4)) break;
    for (const [g, gap] of gaps.entries()) intercepts[g] += gap;
  }
  return {
    chances: models.map((slopes, g) => `expit(${predictorText(intercepts[g], slopes)})`),
    overflows: totals.some((total) => total > 1),
  };
}

/**
 * Under MAR a group's chance depends on the columns that both it and the base observe. If the
 * chances then pass 1 in some row, scaling them down would make each depend on the others' columns,
 * so only columns that are always observed are used. Where there are none, there is no MAR scenario.
 */
export function fitMechanisms(
  data: Dataset,
  population: Dataset,
  wanted: readonly string[],
): Mechanisms {
  const { groups, omitted } = groupPatterns(data);
  const [base, ...others] = groups;
  let models = others.map((group) =>
    fitGroup(data, group, new Set([...hiddenBy(base), ...hiddenBy(group)])),
  );
  if (calibrate(population, others, models).overflows)
    models = others.map((group) => fitGroup(data, group, new Set(data.incompleteColumns())));
  const tilted = others.map((group, g) => [...models[g], ...tiltOf(population, group, wanted)]);
  const chances = {
    MCAR: others.map(({ share }) => rounded(share)),
    ...(models.some((slopes) => slopes.length > 0) && {
      MAR: calibrate(population, others, models).chances,
    }),
    MNAR: calibrate(population, others, tilted).chances,
  };
  return { groups, chances, omitted };
}
