import type { Dataset } from "../../data/dataset.js";
import type { ParameterBlock } from "../../estimands/estimand.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import type { Formula } from "../../language/formula.js";
import { type BinaryFit, fitBinary } from "../../models/binary-regression.js";
import { droppedTerms } from "../../models/dropped-terms.js";
import type { LinkName } from "../../models/links.js";
import { type Diagnostic, FitError, note } from "../../numerics/errors.js";
import { choleskyInverse } from "../../numerics/matrices.js";

/** The probability of responding, fitted by maximum likelihood on all rows. */
export interface ResponseModel {
  readonly fit: BinaryFit;
  /** The columns of the design that the fit kept. */
  readonly columns: readonly Float64Array[];
  /** Absent under separation, where some coefficients are infinite. */
  readonly parameters?: ParameterBlock;
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * A group in which everybody responds is harmless: its weights are 1. A group in which nobody
 * does has no one to stand for it, so that is an error.
 */
export function fitResponseModel(
  data: Dataset,
  respondents: Int32Array,
  formula: Formula,
  link: LinkName,
): ResponseModel {
  const design = designMatrix(formula, scopeOf(data));
  const responded = new Float64Array(data.rowCount);
  for (let k = 0; k < respondents.length; k++) responded[respondents[k]] = 1;
  const fit = fitBinary(design.columns, responded, { link });
  const { kept, separation } = fit;
  const diagnostics = [
    ...design.diagnostics,
    ...droppedTerms(design.names, kept, "the response model"),
  ];
  const columns = kept.map((j) => design.columns[j]);
  if (!separation) {
    const terms = kept.map((j) => design.names[j]);
    const covariance = choleskyInverse(fit.lower, kept.length);
    return {
      fit,
      columns,
      diagnostics,
      parameters: { terms, values: fit.coefficients, covariance },
    };
  }
  const culprits = separation.columns.map((j) => design.names[j]).join(", ");
  if (separation.towardsZero) {
    throw new FitError(
      `Nobody responds at some values of ${culprits}, so no weights can stand for those rows. Merge levels, drop the covariate, or impute.`,
    );
  }
  const message = `Everybody responds at some values of ${culprits}; those rows have a response probability of 1.`;
  return { fit, columns, diagnostics: [...diagnostics, note("separation", message)] };
}
