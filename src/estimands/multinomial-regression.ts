// multinomial(y ~ x): the log odds of each level of an outcome against its first.
import { type DesignMatrix, designMatrix } from "../language/design-matrix.js";
import { evaluate, requireFinite, type Scope } from "../language/evaluate.js";
import { ExpressionError, print } from "../language/syntax.js";
import { isFactor } from "../language/values.js";
import { type CategoricalOutcome, classTotals } from "../models/categorical-outcome.js";
import { droppedTerms } from "../models/dropped-terms.js";
import { maximiseLikelihood } from "../models/maximise-likelihood.js";
import { multinomialLikelihood, softmax } from "../models/multinomial.js";
import { type Diagnostic, FitError, warning } from "../numerics/errors.js";
import { backSolve, cholesky, choleskyInverse, multiply, rowOf } from "../numerics/matrices.js";
import { orthonormalise } from "../numerics/orthonormalise.js";
import { combine, dot, filled, scaled, sum, times } from "../numerics/vectors.js";
import type { Fit } from "./estimand.js";
import type { Invocation, Primitive } from "./primitive.js";
import { ownTerms } from "./primitive-equations.js";
import { formulaOf, LINEAR_REGRESSION, namesOnly } from "./regression.js";

/** A Newton step takes time in the square of this for every row. */
const MOST_COEFFICIENTS = 2000;

interface Problem extends CategoricalOutcome {
  readonly text: string;
  readonly design: DesignMatrix;
  /** Those that occur. */
  readonly levels: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

function problemOf(invocation: Invocation, scope: Scope): Problem {
  const { text } = invocation;
  const formula = formulaOf(invocation, namesOnly(scope, invocation));
  const { response } = formula;
  const name = print(response);
  const outcome = evaluate(response, scope);
  if (!isFactor(outcome)) {
    const remedy = `Write factor(${name}) to take its values as levels.`;
    throw new ExpressionError(response, `${name} is not categorical.`, remedy);
  }
  const codes = requireFinite(outcome.values, response);
  const counts = classTotals({ y: codes, classes: outcome.levels.length });
  const present = [...counts.keys()].filter((code) => counts[code] > 0);
  if (present.length < 2)
    throw new FitError(`${text} has no finite estimate: the outcome is the same in every row.`);
  const design = designMatrix(formula, scope);
  if ((present.length - 1) * design.names.length > MOST_COEFFICIENTS) {
    const reason = `With ${present.length} levels, the model has more than ${MOST_COEFFICIENTS} coefficients.`;
    throw new ExpressionError(response, reason, "Group its levels, or use fewer terms.");
  }
  const empty = outcome.levels.flatMap((level, code) => {
    const role = code === 0 ? "the next level is the reference" : "it has no coefficients";
    const message = `No row used has ${name} = ${level}, so ${role}.`;
    return counts[code] > 0 ? [] : warning("empty-level", message, name);
  });
  return {
    text,
    design,
    y: empty.length === 0 ? codes : codes.map((code) => present.indexOf(code)),
    classes: present.length,
    levels: present.map((code) => String(outcome.levels[code])),
    diagnostics: [...empty, ...design.diagnostics],
  };
}

/** For each level but the first, its indicator less its probability. */
function residualsOf(
  { y, classes }: Problem,
  columns: readonly Float64Array[],
  coefficients: Float64Array,
): Float64Array[] {
  const byClass: Float64Array[] = [new Float64Array(y.length)];
  for (let k = 1; k < classes; k++)
    byClass.push(combine(columns, rowOf(coefficients, k - 1, columns.length)));
  softmax(byClass);
  return byClass.slice(1).map((fitted, k) => fitted.map((p, i) => +(y[i] === k + 1) - p));
}

/** Works on an orthonormal basis with weights that average 1, so that no scale affects it. */
function solve(
  { text, design, y, classes }: Problem,
  given?: Float64Array,
): { kept: readonly number[]; values: Float64Array; lower: Float64Array } {
  const magnitudes = given?.map(Math.abs);
  const basis = orthonormalise(design.columns, magnitudes);
  const [rows, width] = [y.length, basis.kept.length];
  if (width === 0) throw new FitError(`Every predictor of ${text} is zero.`);
  const total = magnitudes ? sum(magnitudes) : rows;
  const weights = given ? scaled(given, rows / total) : filled(rows, 1);
  const columns = basis.columns.map((column) => scaled(column, Math.sqrt(total)));
  const totals = classTotals({ y, classes, weights });
  const constant = columns.map((column) => dot(column, weights) / rows);
  const start = Float64Array.from(
    [...totals.subarray(1)].flatMap((own) => constant.map((x) => x * Math.log(own / totals[0]))),
  );
  const size = start.length;
  const likelihood = multinomialLikelihood(columns, { y, classes, weights });
  const point = maximiseLikelihood(likelihood, start)?.coefficients;
  if (point) likelihood.moveTo(point);
  const inner = point && cholesky(likelihood.derivatives().information, size);
  if (!point || !inner) {
    throw new FitError(
      `${text} has no finite estimate: a level of the outcome is perfectly predicted, or ruled out, in some rows. Drop a predictor or merge levels.`,
    );
  }
  const [values, lower] = [new Float64Array(size), new Float64Array(size * size)];
  for (let k = 0; k < classes - 1; k++) {
    values.set(scaled(backSolve(basis.lower, rowOf(point, k, width)), Math.sqrt(total)), k * width);
    const block = multiply(basis.lower, rowOf(inner, k, width * size), width);
    lower.set(scaled(block, 1 / Math.sqrt(rows)), k * width * size);
  }
  return { kept: basis.kept, values, lower };
}

function fitOf(problem: Problem, weights?: Float64Array): Fit {
  const { text, design, levels, y } = problem;
  const { kept, values, lower } = solve(problem, weights);
  const size = values.length;
  return {
    terms: levels.slice(1).flatMap((level) => kept.map((j) => `${level}:${design.names[j]}`)),
    values,
    derivatives(): Float64Array[] {
      const columns = kept.map((j) => design.columns[j]);
      const scores = residualsOf(problem, columns, values).flatMap((residuals) =>
        columns.map((column) => times(column, residuals)),
      );
      const inverse = choleskyInverse(lower, size);
      return scores.map((_, k) => combine(scores, rowOf(inverse, k, size)));
    },
    model: () => ({
      covariance: choleskyInverse(lower, size),
      df: Infinity,
      residualDf: y.length * (levels.length - 1) - size,
    }),
    diagnostics: [...problem.diagnostics, ...droppedTerms(design.names, kept, text)],
  };
}

export const MULTINOMIAL_REGRESSION: Primitive = {
  ...LINEAR_REGRESSION,
  bind(invocation, scope) {
    const problem = problemOf(invocation, scope);
    return (weighting) => fitOf(problem, weighting?.weights);
  },
  equations(invocation, scope, fit) {
    const problem = problemOf(invocation, scope);
    const all = problem.design.columns;
    const columns = orthonormalise(all).kept.map((j) => all[j]);
    return ownTerms(fit, (theta) =>
      residualsOf(problem, columns, theta).flatMap((residuals) =>
        columns.map((column) => times(column, residuals)),
      ),
    );
  },
};
