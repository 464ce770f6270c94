import { z } from "zod";
import type { CategoricalColumn, ModelledColumn } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import type { DataEstimand } from "../../estimands/estimand.js";
import { parseEstimand } from "../../estimands/parse-estimand.js";
import { pt } from "../../numerics/distributions.js";
import { FitError } from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";
import { applyMethod, type ConfiguredMethod } from "../apply-method.js";
import { completeCase } from "../baseline/complete-case.js";
import { chained } from "../chained/chained.js";
import type { Estimate } from "../estimate-record.js";
import { infer } from "../inference.js";
import { type Method, type MethodResult, method } from "../method.js";
import { columnsOption, parseOptions } from "../options.js";
import { fractionalOrdinal } from "./fractional-ordinal.js";
import { itemNames, itemOf, requireOrdered } from "./items.js";
import { patternPropensity } from "./pattern-propensity.js";

const NAME = "trend-test";
/** Only standard errors are used, so any level will do. */
const LEVEL = 0.95;
const METHODS = [fractionalOrdinal, chained, patternPropensity, completeCase];
const methodName = z.enum(METHODS.map(({ name }) => name));

const schema = z.strictObject({
  columns: columnsOption
    .optional()
    .describe("The two ordinal items. Default: the two incomplete columns."),
  standard_error: z
    .enum(["independence", "general"])
    .default("independence")
    .describe("Take the standard error at the independent table, or at the estimated one."),
  method: z
    .union([methodName, z.looseObject({ use: methodName })])
    .default(fractionalOrdinal.name)
    .describe("What deals with the missing values: a method's name, or use and its options."),
});
type Options = z.infer<typeof schema>;

function innerMethod({ method: given, columns }: Options): ConfiguredMethod {
  const { use, ...own } = typeof given === "string" ? { use: given } : given;
  const inner = METHODS.find(({ name }) => name === use) as Method;
  const items = inner === fractionalOrdinal ? { columns } : {};
  return { method: inner, options: parseOptions(inner, { ...items, ...own }) };
}

/** The item as an ordinal column of the levels observed, which every method then imputes as such. */
function asOrdinal(data: Dataset, name: string, weights: Float64Array): CategoricalColumn {
  requireOrdered(data, name);
  const { codes, levels } = itemOf(data, name, weights);
  return { name, type: "ordinal", values: codes, levels };
}

/** An estimand of the two items, written in terms of columns made from them. */
function derived(
  text: string,
  names: readonly string[],
  make: (x: ModelledColumn, y: ModelledColumn) => ModelledColumn[],
): DataEstimand {
  const estimand = parseEstimand(text) as DataEstimand;
  return {
    ...estimand,
    columns: () => [...names],
    bind: (data) =>
      estimand.bind(new Dataset(make(data.modelled(names[0]), data.modelled(names[1])))),
  };
}

function renamed(x: ModelledColumn, y: ModelledColumn): ModelledColumn[] {
  return [
    { ...x, name: "x" },
    { ...y, name: "y" },
  ];
}

/**
 * Where each cell's probability is the product of its margins, the derivative of C − D by it is 2ab,
 * with a and b the shares of rows below its level of each item less the shares above. So the
 * variance there is that of the mean of 2ab, with a and b held at their estimates.
 */
function underIndependence(result: MethodResult, names: readonly string[]): Estimate {
  const [a, b] = ["x", "y"].map((item) => {
    const { estimates } = infer(result, derived(`proportion(${item})`, names, renamed), LEVEL);
    const shares = estimates.map(({ estimate }) => estimate);
    return shares.map((_, k) =>
      shares.reduce((net, share, l) => net + Math.sign(k - l) * share, 0),
    );
  });
  const linear = derived("mean(slope)", names, (x, y) => {
    const values = x.values.map((code, i) => 2 * a[code] * b[y.values[i]]);
    return [{ name: "slope", type: "continuous", values }];
  });
  return infer(result, linear, LEVEL).estimates[0];
}

export const trendTest: Method = method({
  name: NAME,
  summary:
    "Tests whether two incomplete ordinal items are independent, against a trend: concordance less discordance, over its standard error.",
  source: "She and Wu (2019)",
  revision: 1,
  options: schema,
  validFor: ["test"],
  survey: "weighted",
  check(data, options) {
    for (const name of itemNames(data, options.columns, NAME)) requireOrdered(data, name);
    const inner = innerMethod(options);
    inner.method.check?.(data, inner.options);
  },
  async run(given, options, { random, executor, design }) {
    const names = itemNames(given, options.columns, NAME);
    // Every row's level is kept, since not all methods leave out the rows of zero weight.
    const everyRow = filled(given.rowCount, 1);
    const data = given.withColumns(names.map((name) => asOrdinal(given, name, everyRow)));
    const net = derived("net_concordance(x, y)", names, renamed);
    const result = await applyMethod(innerMethod(options), data, random, executor, design)(net);
    const { estimates, diagnostics } = infer(result, net, LEVEL);
    const { estimate } = estimates[0];
    const { se, df } =
      options.standard_error === "general" ? estimates[0] : underIndependence(result, names);
    if (!(se > 0)) {
      throw new FitError(
        `The concordance of ${names.join(" and ")} has no standard error to test with.`,
      );
    }
    const statistic = estimate / se;
    return {
      shape: "test",
      statistic,
      df,
      pValue: 2 * pt(-Math.abs(statistic), df),
      details: { netConcordance: estimate, se },
      diagnostics: [...(result.diagnostics ?? []), ...diagnostics],
    };
  },
});
