import { isCategorical } from "../../data/column.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type Method, method } from "../method.js";
import { LATENT_CHAINS_TASK } from "./chains.js";
import { Coder } from "./coding.js";
import { capacityOf, chooseRegressions } from "./dependencies.js";
import {
  chainOptions,
  columnsToDraw,
  covariatesOf,
  imputeJointly,
  marginsOption,
  targetOf,
} from "./joint-imputation.js";

export const latentNormal: Method = method({
  name: "latent-normal",
  summary:
    "Multiple imputation from one multivariate normal model, in which a category is the largest of several latent variables, as in R's jomo. Assumes missingness at random and linear relations, and ignores the order of levels.",
  source: "Carpenter and Kenward (2013)",
  revision: 1,
  options: chainOptions.extend({ margins: marginsOption.default("normal") }),
  validFor: DATA_KINDS,
  survey: "analysis",
  tasks: [LATENT_CHAINS_TASK],
  check: (data, { columns }) => void columnsToDraw(modelColumns(data, columns), isCategorical),
  run(data, options, context) {
    const columns = modelColumns(data, options.columns);
    const drawn = columnsToDraw(columns, isCategorical);
    const diagnostics: Diagnostic[] = [];
    const covariates = covariatesOf(drawn.length > 0 ? columns : [], options.margins, diagnostics);
    const coder = new Coder("sign");
    // With the categories first, the rest of the covariance is free and needs no Metropolis step.
    const targets = drawn
      .toSorted((a, b) => +isCategorical(b) - +isCategorical(a))
      .map((column) => {
        const normal = column.type === "continuous" && options.margins === "normal";
        const as = isCategorical(column) ? "largest" : normal ? "normal" : "scores";
        return targetOf(column, coder.code(column, { as }));
      });
    const { latents } = coder;
    const choices = latents.filter(({ kind }) => kind === "choice");
    for (const latent of new Set(choices)) {
      if (covariates.length + choices.length - 1 <= capacityOf(latent)) continue;
      const message = `${latent.column} has too few observed values for a model of this size, so its imputations are mostly noise. Choose fewer columns, or use gerbil.`;
      diagnostics.push(warning("few-observed", message, latent.column));
    }
    const all = { allows: () => true, expects: () => false };
    const regressions = chooseRegressions(covariates, latents, all, diagnostics);
    const sampler = {
      latents,
      covariates: covariates.map(({ values }) => values),
      model: { kind: "sequence", regressions } as const,
      targets,
    };
    return imputeJointly({ data, columns, sampler, diagnostics }, options, context);
  },
});
