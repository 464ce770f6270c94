import { z } from "zod";
import type { ModelledColumn } from "../../data/column.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type Method, method } from "../method.js";
import { LATENT_CHAINS_TASK } from "./chains.js";
import { Coder } from "./coding.js";
import { capacityOf } from "./dependencies.js";
import {
  chainOptions,
  checkSize,
  columnsToDraw,
  covariatesOf,
  imputeJointly,
  isIncomplete,
  targetOf,
} from "./joint-imputation.js";

const options = chainOptions.extend({
  quantiles: z
    .enum(["latent", "observed"])
    .default("latent")
    .describe(
      "latent: a missing cell takes the value of the observed cell next to it in latent order. observed: it takes a quantile of the observed values, as in sbgcop, which is right only if values are missing completely at random.",
    ),
  scores_above: z
    .int()
    .min(2)
    .default(100)
    .describe(
      "A numeric column with more distinct values than this, and no heavy tie, is fixed at its normal scores, which is faster.",
    ),
});

const isNominal = ({ type }: ModelledColumn): boolean => type === "nominal";

export const rankCopula: Method = method({
  name: "rank-copula",
  summary:
    "Multiple imputation from a Gaussian copula fitted to the ranks alone, as in R's sbgcop. Assumes missingness at random and that each column is an increasing function of a normal variable; nominal columns become nested binary ones.",
  source: "Hoff (2007)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  survey: "analysis",
  tasks: [LATENT_CHAINS_TASK],
  check: (data, { columns }) => void columnsToDraw(modelColumns(data, columns), isNominal),
  run(data, settings, context) {
    const columns = modelColumns(data, settings.columns);
    const drawn = columnsToDraw(columns, isNominal);
    const diagnostics: Diagnostic[] = [];
    const useful = covariatesOf(drawn.length > 0 ? columns : [], "normal", diagnostics);
    const modelled = columns.filter(
      (column) => drawn.includes(column) || useful.some((other) => other.column === column.name),
    );
    checkSize(modelled, isNominal);
    const coder = new Coder("rank");
    const targets = modelled.flatMap((column) => {
      const most = column.type === "ordinal" ? Infinity : settings.scores_above;
      const coding = coder.code(
        column,
        isNominal(column) ? { as: "nested" } : { as: "ranks", most },
      );
      return isIncomplete(column) ? targetOf(column, coding) : [];
    });
    const { latents } = coder;
    for (const { name, coding } of targets) {
      if (latents.length - 1 <= capacityOf(latents[coding.first])) continue;
      const message = `${name} has too few observed values for a model of this size, so the prior weakens its correlations. Choose fewer columns, or use gerbil.`;
      diagnostics.push(warning("few-observed", message, name));
    }
    const model = { kind: "copula", centred: settings.quantiles === "observed" } as const;
    const sampler = { latents, covariates: [], model, targets };
    return imputeJointly({ data, columns, sampler, diagnostics }, settings, context);
  },
});
