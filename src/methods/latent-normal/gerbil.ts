import { z } from "zod";
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Diagnostic, InputError, note } from "../../numerics/errors.js";
import { byColumn } from "../chained/options.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type Method, method } from "../method.js";
import { columnsOf, columnsOption, predictorsOption } from "../options.js";
import { LATENT_CHAINS_TASK } from "./chains.js";
import { Coder, type Coding, commonest, type Treatment, tally } from "./coding.js";
import { chooseRegressions, type Dependencies } from "./dependencies.js";
import {
  chainOptions,
  columnsToDraw,
  covariatesOf,
  imputeJointly,
  marginsOption,
  targetOf,
} from "./joint-imputation.js";
import { inOption, inSequence, namedPredictors, requireModelled } from "./sequence.js";
import { applySkips, readSkips, type Skip, settleSkips } from "./skips.js";

const skipRule = z.strictObject({
  when: z.string().describe("A condition on other columns, under which the question is not asked."),
  value: z.union([z.number(), z.string(), z.boolean()]).describe("What a skipped cell holds."),
});

const options = chainOptions.extend({
  margins: marginsOption.default("empirical"),
  predictors: z
    .union([predictorsOption, byColumn(predictorsOption)])
    .optional()
    .describe(
      "Columns that a column's own regression uses, as a list or as x + z, for all columns or per column; 1 is none. Default: the complete columns and the earlier incomplete ones.",
    ),
  semicontinuous: columnsOption
    .optional()
    .describe(
      "Numeric columns with a spike at their commonest value. Being at the spike, and the amount otherwise, get a regression each.",
    ),
  skip: byColumn(skipRule)
    .optional()
    .describe(
      'Questions that not everyone is asked, as in cigarettes: { when: smoker == "no", value: 0 }.',
    ),
});
type Options = z.infer<typeof options>;

/** The options, checked against the data. */
interface Setting {
  readonly skips: readonly Skip[];
  readonly original: Dataset;
  readonly settled: Dataset;
  /** The data to which the model is fitted. */
  readonly answers: Dataset;
  readonly columns: readonly ModelledColumn[];
  /** Those that get latent variables, in the order of their regressions. */
  readonly drawn: readonly ModelledColumn[];
  readonly spiked: readonly string[];
  readonly dependencies: Dependencies;
}

function spikedColumns(
  { semicontinuous = [] }: Options,
  data: Dataset,
  columns: readonly ModelledColumn[],
): string[] {
  return inOption("semicontinuous", () =>
    columnsOf(semicontinuous, data).map((name) => {
      const column = data.modelled(name);
      if (!isCategorical(column)) return requireModelled(name, data, columns);
      throw new InputError(
        `column "${name}"`,
        `It is ${column.type}.`,
        "Name numeric columns only.",
      );
    }),
  );
}

function settingOf(data: Dataset, given: Options, log: Diagnostic[]): Setting {
  const chosen = modelColumns(data, given.columns);
  const { skips, original } = readSkips(given.skip ?? {}, data, chosen, log);
  const { settled, answers } = settleSkips(skips, original, log);
  // A level added for skipped cells is in no answer, so the column is modelled as the type it had.
  const columns = chosen.map((column) => ({
    ...column,
    values: answers.modelled(column.name).values,
  }));
  const { shared, own } = namedPredictors(given.predictors, data, chosen);
  const parentsOf = (name: string): readonly string[] =>
    skips.find((skip) => skip.name === name)?.parents ?? [];
  const varying = new Map(
    columnsToDraw(columns, ({ type }) => type === "nominal").map((column) => [column.name, column]),
  );
  for (const name of [...own.keys()].filter((other) => !varying.has(other))) {
    const message = `${name} is complete or constant, so it has no regression and its predictors were not used.`;
    log.push(note("unused-predictors", message, name));
  }
  const isShared = (name: string): number => +(shared?.includes(name) ?? false);
  const order = inSequence(
    [...varying.keys()].sort((a, b) => isShared(b) - isShared(a)),
    (name) => [...parentsOf(name), ...(own.get(name) ?? [])],
  );
  return {
    skips,
    original,
    settled,
    answers,
    columns,
    drawn: order.map((name) => varying.get(name) as ModelledColumn),
    spiked: spikedColumns(given, data, chosen),
    dependencies: {
      allows: (name, other) => (own.get(name) ?? shared)?.includes(other) ?? true,
      expects: (name, other) => parentsOf(name).includes(other),
    },
  };
}

function treatmentOf({ type }: ModelledColumn, { margins }: Options): Treatment {
  if (type === "nominal") return { as: "nested" };
  if (type === "binary" || type === "ordinal") return { as: "ordered" };
  return { as: type === "continuous" && margins === "normal" ? "normal" : "scores" };
}

function codeSpiked(
  coder: Coder,
  column: ModelledColumn,
  treatment: Treatment,
  log: Diagnostic[],
): Coding {
  const seen = tally(column.values);
  const spike = commonest(seen);
  const message = `${column.name} is semicontinuous with its spike at ${seen.distinct[spike]}, which holds ${seen.counts[spike]} of its ${seen.margin.sorted.length} observed values.`;
  log.push(note("semicontinuous", message, column.name));
  return coder.nest(column, [seen.distinct[spike]], treatment);
}

export const gerbil: Method = method({
  name: "gerbil",
  summary:
    "Multiple imputation of mixed columns from one latent normal model, built as a sequence of regressions whose predictors can be chosen. Assumes missingness at random and linear relations among the latent variables.",
  source: "Robbins (2020)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  survey: "analysis",
  tasks: [LATENT_CHAINS_TASK],
  check: (data, given) => void settingOf(data, given, []),
  async run(data, given, context) {
    const diagnostics: Diagnostic[] = [];
    const setting = settingOf(data, given, diagnostics);
    const { skips, answers, columns, drawn, spiked, dependencies } = setting;
    const covariates = covariatesOf(drawn.length > 0 ? columns : [], given.margins, diagnostics);
    const coder = new Coder("sign");
    const targets = drawn.map((column) => {
      const treatment = treatmentOf(column, given);
      const coding = spiked.includes(column.name)
        ? codeSpiked(coder, column, treatment, diagnostics)
        : coder.code(column, treatment);
      return targetOf(column, coding);
    });
    const { latents } = coder;
    const regressions = chooseRegressions(covariates, latents, dependencies, diagnostics);
    const sampler = {
      latents,
      covariates: covariates.map(({ values }) => values),
      model: { kind: "sequence", regressions } as const,
      targets,
    };
    const result = await imputeJointly(
      { data: answers, columns, sampler, diagnostics },
      given,
      context,
      (imputations) => applySkips(skips, imputations, setting, diagnostics),
    );
    const variables = [...covariates, ...latents];
    const predictors = drawn.map(({ name }) => {
      const used = regressions
        .filter(({ latent }) => latents[latent].column === name)
        .flatMap((regression) => [...regression.predictors.subarray(1)]);
      return [name, [...new Set(used.map((v) => variables[v - 1].column))]];
    });
    return {
      ...result,
      details: { ...result.details, predictors: Object.fromEntries(predictors) },
    };
  },
});
