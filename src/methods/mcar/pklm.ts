import { z } from "zod";
import { countMissing, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import type { Feature } from "../../models/tree/tree.js";
import { type Diagnostic, InputError, note } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { shuffle } from "../../numerics/samplers.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type Method, type MethodContext, method } from "../method.js";
import {
  contrast,
  drawProjection,
  forestsTask,
  type Projection,
  relabelled,
} from "./projections.js";
import { resampledPValue, testedColumns, testOptions, undefinedTest } from "./tested-columns.js";

const NAME = "The PKLM test";

const options = testOptions.extend({
  projections: z.int().min(1).max(10_000).default(100).describe("Random choices of columns."),
  trees: z.int().min(10).max(100_000).default(200).describe("Trees in each projection's forest."),
  min_node: z.int().min(1).default(10).describe("A node with no more rows than this is a leaf."),
  classes: z
    .int()
    .min(2)
    .max(50)
    .default(2)
    .describe("Most patterns that one forest must tell apart."),
  permutations: z
    .int()
    .min(19)
    .max(10_000)
    .default(499)
    .describe("Permutations of the patterns. The least p-value is 1 / (permutations + 1)."),
  refit: z
    .boolean()
    .default(false)
    .describe(
      "Grow the forests again for each permutation, which multiplies the time by their number. The p-value then does not lean towards 1.",
    ),
  partial: z
    .string()
    .optional()
    .describe("Report as the main result the partial test, which ignores this column's holes."),
});
type Options = z.infer<typeof options>;

/** Draws for each projection before the data are taken to have none. */
const MOST_ATTEMPTS = 100_000;

function drawProjections(
  columns: readonly ModelledColumn[],
  features: readonly Feature[],
  { projections: wanted, classes }: Options,
  random: RandomStream,
): Projection[] {
  const incomplete = columns.map((column) => countMissing(column) > 0);
  const comparable = features.some(({ values: holes }, b) =>
    features.some(({ values }, a) => {
      if (a === b || !incomplete[b]) return false;
      const meets = (missing: boolean): boolean =>
        values.some((x, row) => !Number.isNaN(x) && Number.isNaN(holes[row]) === missing);
      return meets(true) && meets(false);
    }),
  );
  const projections: Projection[] = [];
  for (let misses = 0; comparable && misses < MOST_ATTEMPTS; misses++) {
    const projection = drawProjection(features, incomplete, classes, random);
    if (!projection) continue;
    if (projections.push(projection) === wanted) return projections;
    misses = 0;
  }
  const why = comparable
    ? "almost no choice of columns is observed in two patterns. Test fewer columns."
    : "no column is observed in two patterns, so there is nothing to compare.";
  throw undefinedTest(NAME, why);
}

/** Each forest has a stream of its own, so the result does not depend on the number of threads. */
async function fitForests(
  columns: readonly Feature[],
  projections: readonly Projection[],
  { trees, min_node: minNode }: Options,
  { random, executor }: MethodContext,
): Promise<Float64Array[][]> {
  const keyed = projections.map((own, k) => ({ ...own, key: random.child("forest", k).key }));
  const size = Math.ceil(keyed.length / (executor.workers > 1 ? 4 * executor.workers : 1));
  const inputs = Array.from({ length: Math.ceil(keyed.length / size) }, (_, k) => ({
    columns,
    projections: keyed.slice(k * size, (k + 1) * size),
    trees,
    minNode,
  }));
  return (await executor.map(forestsTask, inputs)).flat();
}

/** Every projection's contrast: first on the data, then under each permutation, which all share. */
async function contrasts(
  columns: readonly Feature[],
  projections: readonly Projection[],
  given: Options,
  context: MethodContext,
): Promise<Float64Array[]> {
  const source = indices(projections[0].classOf.length);
  const shuffler = context.random.child("permutations");
  const all: Float64Array[] = [];
  let logOdds = await fitForests(columns, projections, given, context);
  for (let count = 0; count <= given.permutations; count++) {
    if (count > 0) shuffle(shuffler, source);
    if (count > 0 && given.refit) {
      const permuted = projections.map((own) => relabelled(own, source));
      const random = context.random.child("refit", count);
      logOdds = await fitForests(columns, permuted, given, { ...context, random });
    }
    all.push(Float64Array.from(projections, (own, k) => contrast(own, logOdds[k], source)));
  }
  return all;
}

/** With fewer holes to a column than this, leaving one out of a forest visibly lowers the statistic. */
const FEW_HOLES = 25;

function fewHoles(columns: readonly ModelledColumn[]): Diagnostic[] {
  const holes = columns.map(countMissing).filter((count) => count > 0);
  if (holes.reduce((sum, count) => sum + count, 0) >= FEW_HOLES * holes.length) return [];
  const message =
    "The columns have few holes each. This test then has little power, and its p-value leans towards 1 unless option refit is set. Try Little's test too.";
  return [note("few-holes", message)];
}

/** The test on the `chosen` projections (equations 9 to 11); undefined if they have no contrast. */
function testOn(
  all: readonly Float64Array[],
  chosen: readonly boolean[],
): { statistic: number; pValue: number } | undefined {
  const [statistic, ...permuted] = all.map((terms) => {
    const defined = terms.filter((term, k) => chosen[k] && !Number.isNaN(term));
    return defined.reduce((total, term) => total + term, 0) / defined.length;
  });
  if (Number.isNaN(statistic)) return undefined;
  return { statistic, pValue: resampledPValue(statistic, permuted) };
}

function check(data: Dataset, { columns, partial }: Options): void {
  const tested = modelColumns(data, columns);
  if (partial === undefined || tested.includes(data.modelled(partial))) return;
  throw new InputError("option partial", `${partial} is not tested.`, "Add it to columns.");
}

export const pklm: Method = method({
  name: "pklm",
  summary:
    "Tests whether values are missing completely at random, by asking random forests to predict the pattern of missingness from the observed values. It takes any column types, needs no complete row, and sees any kind of difference between patterns.",
  source: "Spohn, Näf, Michel and Meinshausen (2025)",
  revision: 1,
  options,
  validFor: ["test"],
  tasks: [forestsTask],
  check,
  async run(data, given, context) {
    const { random, targets } = context;
    check(data, given);
    const tested = testedColumns(NAME, data, given.columns, targets);
    const columns = tested.filter((column) => countMissing(column) < data.rowCount);
    const diagnostics = tested
      .filter((column) => !columns.includes(column))
      .map(({ name }): Diagnostic => {
        const message = `${name} was left out of the test: it has no observed value.`;
        return note("dropped-predictor", message, name);
      });
    const features = columns.map((column) => ({
      values: column.values,
      levels: column.type === "nominal" ? column.levels.length : 0,
    }));
    const projections = drawProjections(columns, features, given, random.child("projections"));
    const all = await contrasts(features, projections, given, context);
    if (!given.refit) diagnostics.push(...fewHoles(columns));
    const without = (name?: string): ReturnType<typeof testOn> =>
      testOn(
        all,
        projections.map(({ labelled }) => labelled.every((j) => columns[j].name !== name)),
      );
    const test = without(given.partial);
    if (!test) {
      const which = given.partial === undefined ? "" : ` but by the holes of ${given.partial}`;
      throw undefinedTest(NAME, `no projection tells patterns apart${which}.`);
    }
    const partialPValues = Object.fromEntries(
      columns.flatMap((column) => {
        const partial = countMissing(column) > 0 ? without(column.name) : undefined;
        return partial ? [[column.name, partial.pValue]] : [];
      }),
    );
    return { shape: "test", ...test, details: { partialPValues }, diagnostics };
  },
});
