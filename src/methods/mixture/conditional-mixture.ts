import { z } from "zod";
import type { ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { designMatrix, INTERCEPT } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { droppedTerms } from "../../models/dropped-terms.js";
import { type Diagnostic, FitError, InputError, warning } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { filled, gather } from "../../numerics/vectors.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { onlyValue } from "../imputation/observed-cells.js";
import { type Method, method } from "../method.js";
import { columnsOption, predictorsOf, predictorsOption } from "../options.js";
import { requireObserved } from "../respondents.js";
import {
  type Coding,
  codeOutcomes,
  leastObserved,
  type Scaled,
  scaleColumn,
  strongest,
} from "./coding.js";
import { imputeByMixture } from "./impute-by-mixture.js";
import { MIXTURE_ENTRY, mixtureOptions } from "./options.js";

const options = z.strictObject({
  outcome: columnsOption
    .optional()
    .describe("The column or columns to model and impute. Default: every incomplete column."),
  predictors: predictorsOption
    .optional()
    .describe(
      "Fully observed predictors within each component; 0 + x makes a mixture of ratio models. Default: every other complete column but the design's.",
    ),
  gates: predictorsOption
    .optional()
    .describe("Fully observed predictors of the component. Default: the same as predictors."),
  penalty: z
    .union([z.number().min(0), z.literal("cross-validated")])
    .default(0)
    .describe(
      "The lasso's λ on all standardised slopes, or cross-validated to choose it in 10 folds.",
    ),
  ...mixtureOptions.shape,
});
type Options = z.infer<typeof options>;

interface Model {
  readonly outcomes: readonly ModelledColumn[];
  readonly predictors: Formula;
  readonly gates: Formula;
}

function modelOf(data: Dataset, settings: Options, ofDesign: readonly string[] = []): Model {
  const incomplete = data.incompleteColumns();
  const outcomes = modelColumns(data, settings.outcome ?? incomplete);
  const names = outcomes.map(({ name }) => name);
  const unused = [...incomplete, ...names, ...ofDesign];
  const others = data.select(data.names.filter((name) => !unused.includes(name)));
  const formulaOf = (option: "predictors" | "gates"): Formula => {
    const given = settings[option] ?? settings.predictors;
    if (given === undefined) return predictorsOf(".", others);
    const formula = predictorsOf(given, data);
    const used = namesInFormula(formula);
    const twice = used.find((name) => names.includes(name));
    if (twice !== undefined) {
      const remedy = `Leave it out of option ${option}, as in ". - ${twice}". Outcomes predict one another already.`;
      throw new InputError(`column "${twice}"`, "It is both an outcome and a predictor.", remedy);
    }
    const remedy = "Add it to option outcome, or use gaussian-mixture.";
    requireObserved(data, used, "a predictor of conditional-mixture", remedy);
    return formula;
  };
  const predictors = formulaOf("predictors");
  if (!predictors.intercept && predictors.terms.length === 0) {
    const place = "option predictors of conditional-mixture";
    throw new InputError(place, "It has no term.", "Write 1 for an intercept alone.");
  }
  return { outcomes, predictors, gates: { ...formulaOf("gates"), intercept: true } };
}

/** A formula's columns, scaled, without those that the rows with an outcome cannot bear. */
function termsOf(
  formula: Formula,
  data: Dataset,
  targets: readonly ModelledColumn[],
  lasso: boolean,
  log: Diagnostic[],
): Scaled[] {
  const { names, columns, diagnostics } = designMatrix(formula, scopeOf(data));
  log.push(...diagnostics);
  const scaling = { centred: formula.intercept, robust: !lasso };
  let terms = [...names.keys()]
    .slice(+formula.intercept)
    .map((k) => scaleColumn(names[k], columns[k], scaling));
  const [name, observed] = leastObserved(targets);
  if (!lasso && terms.length > 1 && terms.length + targets.length >= observed) {
    const values = terms.map((term) => term.values);
    const chosen = strongest(values, targets, Math.max(1, (observed >> 1) - targets.length));
    const message = `${name} has ${observed} observed values for ${terms.length} terms, so only the ${chosen.length} most correlated with the outcomes were used. Set option penalty to use them all.`;
    log.push(warning("screened-predictors", message, name));
    terms = chosen.map((k) => terms[k]);
  }
  if (formula.intercept)
    terms.unshift({ name: INTERCEPT, centre: 0, scale: 1, values: filled(data.rowCount, 1) });
  const rows = indices(data.rowCount).filter((i) =>
    targets.some(({ values }) => !Number.isNaN(values[i])),
  );
  // With more terms than rows the last would look redundant whatever they held.
  if (lasso && terms.length > rows.length) return terms;
  const { kept } = orthonormalise(terms.map(({ values }) => gather(values, rows)));
  const labels = terms.map((term) => term.name);
  log.push(...droppedTerms(labels, kept, "the mixture"));
  if (kept.length === 0) throw new FitError(`Every predictor is zero where ${name} is observed.`);
  return kept.map((k) => terms[k]);
}

function codeConditionally(
  data: Dataset,
  { outcomes, predictors, gates }: Model,
  { penalty, gates: ownGates }: Options,
  targets: readonly ModelledColumn[],
  log: Diagnostic[],
): Coding {
  const lasso = penalty !== 0;
  const { intercept } = predictors;
  const varying = outcomes.filter((column) => onlyValue(column) === undefined);
  const regressors = termsOf(predictors, data, targets, lasso, log);
  const same = intercept && ownGates === undefined;
  return {
    ...codeOutcomes(varying, { centred: intercept, robust: !lasso }),
    regressors,
    gates: same ? regressors : termsOf(gates, data, targets, lasso, log),
    intercept,
  };
}

export const conditionalMixture: Method = method<Options>({
  ...MIXTURE_ENTRY,
  name: "conditional-mixture",
  summary:
    "Imputes from a mixture of regressions whose probabilities follow a multinomial logit, optionally with the lasso, and gives a jackknife. Assumes missingness at random, and nothing of the predictors' distribution.",
  source: "Lee and Kim (2022)",
  options,
  check: (data, settings) => void modelOf(data, settings),
  run(data, settings, context) {
    const model = modelOf(data, settings, context.design?.columns);
    return imputeByMixture(
      data,
      {
        columns: model.outcomes,
        option: "outcome",
        code: (targets, log) => codeConditionally(data, model, settings, targets, log),
      },
      settings,
      context,
    );
  },
});
