import { z } from "zod";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { rowOf } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type Method, method } from "../method.js";
import { EnergyStatistic, type Resample } from "./energy-statistic.js";
import {
  normalRows,
  patternGroups,
  resampledPValue,
  testOptions,
  undefinedTest,
} from "./tested-columns.js";

const NAME = "The energy test";

const options = testOptions.extend({
  resamples: z
    .int()
    .min(19)
    .max(100_000)
    .default(199)
    .describe("Resamples of the complete rows. The least p-value is 1 / (resamples + 1)."),
  standardise: z
    .boolean()
    .default(true)
    .describe("Measure distances in standard deviations, and not in the columns' own units."),
});

/** Every resample takes time in the square of both. */
const MOST_ROWS = 10_000;
const MOST_PATTERNS = 1000;
const FEW_COMPLETE = 20;
/** Resamples that are held in memory together. */
const BATCH = 100;

/** `count` draws from the `complete` rows, with repeats counted and not copied. */
function resample(
  complete: Float64Array,
  size: number,
  count: number,
  random: RandomStream,
): Resample {
  const drawn = new Map<number, number>();
  for (let i = 0; i < count; i++) {
    const row = random.index(complete.length / size);
    drawn.set(row, (drawn.get(row) ?? 0) + 1);
  }
  const [values, counts] = [new Float64Array(drawn.size * size), new Float64Array(drawn.size)];
  let next = 0;
  for (const [row, repeats] of drawn) {
    values.set(rowOf(complete, row, size), next * size);
    counts[next++] = repeats;
  }
  return { values, counts, rows: [...drawn.keys()] };
}

function cautions(complete: number, disjoint: number): Diagnostic[] {
  const few = `Only ${complete} rows are complete, and the p-value rests on resampling them. The pklm test needs none.`;
  const apart = `${disjoint} pairs of patterns have no column in common, and were not compared.`;
  return [
    ...(complete < FEW_COMPLETE ? [warning("few-complete-rows", few)] : []),
    ...(disjoint > 0 ? [note("disjoint-patterns", apart)] : []),
  ];
}

export const energy: Method = method({
  name: "energy",
  summary:
    "The Q test of missingness completely at random, which compares the distances between rows of different patterns with those within patterns. It needs complete rows, and assumes no distribution.",
  source: "Li and Yu (2015)",
  revision: 1,
  options,
  validFor: ["test"],
  check: (data, { columns }) => void modelColumns(data, columns),
  run(data, { columns, resamples, standardise }, { random, targets }) {
    const { variables, rows, diagnostics } = normalRows(NAME, data, columns, targets);
    const { size } = rows;
    const groups = patternGroups(rows);
    const whole = groups.findIndex(({ start, end, missing }) => !missing.length && end - start > 1);
    const instead = "Leave out some columns, or use the pklm test.";
    if (whole < 0) throw undefinedTest(NAME, `fewer than two rows are complete. ${instead}`);
    if (data.rowCount > MOST_ROWS || groups.length > MOST_PATTERNS) {
      const why = `it takes at most ${MOST_ROWS} rows in ${MOST_PATTERNS} patterns, and they have ${data.rowCount} in ${groups.length}. Use the pklm test.`;
      throw undefinedTest(NAME, why);
    }
    const q = new EnergyStatistic(groups, size);
    if (q.comparisons === 0)
      throw undefinedTest(NAME, "every row is complete or empty, so there is nothing to compare.");
    const values = standardise
      ? rows.values
      : rows.values.map((x, k) => x * variables[k % size].scale);
    const samples = groups.map(({ start, end }) => ({
      values: values.subarray(start * size, end * size),
      counts: filled(end - start, 1),
    }));
    const statistic = q.of(samples);
    if (!Number.isFinite(statistic))
      throw undefinedTest(NAME, `the rows of each pattern are all alike. ${instead}`);
    const complete = samples[whole];
    const draws: number[] = [];
    while (draws.length < resamples) {
      const batch = Array.from({ length: Math.min(BATCH, resamples - draws.length) }, () =>
        groups.map(({ start, end }) => resample(complete.values, size, end - start, random)),
      );
      draws.push(...q.ofResamples(batch, complete.values, whole));
    }
    return {
      shape: "test",
      statistic,
      pValue: resampledPValue(statistic, draws),
      details: { patterns: groups.length },
      diagnostics: [...diagnostics, ...cautions(complete.counts.length, q.disjoint)],
    };
  },
});
