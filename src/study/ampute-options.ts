import { z } from "zod";
import { isModelled } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { columnsOf, columnsOption } from "../methods/options.js";
import { InputError } from "../numerics/errors.js";

const mechanism = z.enum(["MCAR", "MAR", "MNAR"]);
const type = z.enum(["right", "left", "mid", "tail"]);
const weights = z.record(z.string(), z.number());

const pattern = z.strictObject({
  missing: columnsOption.describe("The columns that this pattern deletes together."),
  frequency: z
    .number()
    .min(0)
    .optional()
    .describe("Its share of the incomplete rows, relative to the other patterns. Default: equal."),
  mechanism: mechanism.optional().describe("The mechanism of this pattern alone."),
  weights: weights.optional().describe("The weights of this pattern alone."),
  type: type.optional().describe("The type of this pattern alone."),
});

export const amputeOptions = z.strictObject({
  proportion: z.number().min(0).max(1).default(0.5).describe("The expected share to delete."),
  proportion_of: z
    .enum(["rows", "cells"])
    .default("rows")
    .describe("Whether proportion is the share of incomplete rows or of missing cells in columns."),
  columns: columnsOption
    .optional()
    .describe("The columns that take part. Default: every numeric and categorical column."),
  patterns: z
    .union([
      z.array(z.union([z.string(), z.array(z.string()), pattern])).min(1),
      z.enum(["random", "independent"]),
    ])
    .optional()
    .describe(
      "The sets of columns that a row can lose; or random, to draw some; or independent, to delete each cell on its own. Default: each column on its own.",
    ),
  mechanism: mechanism
    .default("MAR")
    .describe("Deletion depends on nothing (MCAR), the values kept (MAR) or those lost (MNAR)."),
  weights: weights
    .optional()
    .describe(
      "Each column's weight in a row's score. Default: 1 for the columns that a pattern keeps (MAR) or deletes (MNAR).",
    ),
  type: type
    .default("right")
    .describe("Deletes most where the score is high (right), low (left), central or extreme."),
  standardise: z.boolean().default(true).describe("Standardise the columns before weighting them."),
});

export type AmputeSettings = z.output<typeof amputeOptions>;

/** Settings whose patterns are listed, or left at their default. */
export type ListedSettings = AmputeSettings & {
  readonly patterns?: Exclude<AmputeSettings["patterns"], string>;
};

/** A pattern with every default filled in. */
export interface DeletionPattern {
  readonly missing: readonly string[];
  /** The frequencies of all patterns sum to 1. */
  readonly frequency: number;
  readonly mechanism: z.infer<typeof mechanism>;
  readonly type: z.infer<typeof type>;
  /** The columns in the score; none under MCAR. */
  readonly weights: readonly (readonly [string, number])[];
}

export interface DeletionPlan {
  readonly columns: readonly string[];
  readonly patterns: readonly DeletionPattern[];
  /** The expected share of rows that lose a value. */
  readonly rowShare: number;
}

function weightsOf(
  given: z.infer<typeof pattern>,
  missing: readonly string[],
  settings: AmputeSettings,
  columns: readonly string[],
  place: string,
): [string, number][] {
  const kind = given.mechanism ?? settings.mechanism;
  if (kind === "MCAR") {
    if (!given.weights) return [];
    throw new InputError(place, "Weights have no effect under MCAR.", "Use MAR or MNAR.");
  }
  const stated = given.weights ?? settings.weights;
  const all: [string, number][] = stated
    ? Object.entries(stated).filter(([, weight]) => weight !== 0)
    : (kind === "MAR" ? columns : missing).map((name) => [name, 1]);
  const lost = all.find(([name]) => missing.includes(name));
  if (kind === "MAR" && given.weights && lost) {
    const reason = `It deletes ${lost[0]} and also gives it a weight, which is not MAR.`;
    throw new InputError(place, reason, "Remove the weight, or set mechanism to MNAR.");
  }
  if (kind === "MNAR" && !lost) {
    const reason = "No column that it deletes has a weight, which is not MNAR.";
    throw new InputError(place, reason, `Give ${missing[0]} a weight, or set mechanism to MAR.`);
  }
  const used = kind === "MAR" ? all.filter(([name]) => !missing.includes(name)) : all;
  if (used.length > 0) return used;
  const reason = "It keeps no weighted column on which deletion could depend.";
  throw new InputError(place, reason, "Weight a column that it keeps, or use MCAR or MNAR.");
}

function rowShareOf(
  { proportion, proportion_of }: AmputeSettings,
  patterns: readonly DeletionPattern[],
  width: number,
): number {
  if (proportion_of === "rows") return proportion;
  const most =
    patterns.reduce((sum, each) => sum + each.frequency * each.missing.length, 0) / width;
  if (proportion <= most * (1 + 1e-12)) return Math.min(1, proportion / most);
  throw new InputError(
    "option proportion of ampute",
    `These patterns delete at most ${Number(most.toPrecision(3))} of the cells, even if every row is incomplete.`,
    "Lower it, or use patterns that delete more columns.",
  );
}

/** The columns that take part. */
export function amputedColumns(data: Dataset, settings: AmputeSettings): string[] {
  const modelled = data.columns.filter(isModelled).map(({ name }) => name);
  const columns = [...new Set(columnsOf(settings.columns ?? modelled, data))];
  if (columns.length === 0) {
    const remedy = "Give it a numeric or categorical column.";
    throw new InputError("ampute", "There is no column to delete from.", remedy);
  }
  return columns;
}

/** Checks the options against the data's columns and fills in the defaults. */
export function planDeletion(data: Dataset, settings: ListedSettings): DeletionPlan {
  const columns = amputedColumns(data, settings);
  const given = (settings.patterns ?? columns).map(
    (entry): z.infer<typeof pattern> =>
      typeof entry === "string" || Array.isArray(entry) ? { missing: entry } : entry,
  );
  const frequencies = given.flatMap(({ frequency }) => frequency ?? []);
  const total = frequencies.reduce((sum, frequency) => sum + frequency, 0);
  if (frequencies.length > 0 && (frequencies.length < given.length || total === 0)) {
    const remedy = "Give every pattern a frequency, at least one of them positive, or give none.";
    throw new InputError("option patterns of ampute", "The frequencies are incomplete.", remedy);
  }
  const patterns = given.map((entry, index): DeletionPattern => {
    const place = `pattern ${index + 1} of ampute`;
    const missing = [...new Set(columnsOf(entry.missing, data))];
    const outside = missing.find((name) => !columns.includes(name));
    if (missing.length === 0) throw new InputError(place, "It deletes nothing.", "Name a column.");
    if (outside !== undefined) {
      throw new InputError(place, `It deletes ${outside}, which columns omits.`, "Add it there.");
    }
    const weights = weightsOf(entry, missing, settings, columns, place);
    for (const [name] of weights) data.modelled(name);
    return {
      missing,
      frequency: entry.frequency === undefined ? 1 / given.length : entry.frequency / total,
      mechanism: entry.mechanism ?? settings.mechanism,
      type: entry.type ?? settings.type,
      weights,
    };
  });
  if (settings.weights && patterns.every((each) => each.mechanism === "MCAR")) {
    const place = "option weights of ampute";
    throw new InputError(place, "Weights have no effect under MCAR.", "Use MAR or MNAR.");
  }
  return { columns, patterns, rowShare: rowShareOf(settings, patterns, columns.length) };
}
