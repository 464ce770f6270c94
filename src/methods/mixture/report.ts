// What a fitted mixture tells the analyst: diagnostics, and its parameters in the data's units.
import type { Dataset } from "../../data/dataset.js";
import { ComponentNormal } from "../../models/mixture/component-normal.js";
import { logSumExp, logVarianceAt } from "../../models/mixture/model.js";
import { Posterior } from "../../models/mixture/posterior.js";
import { predict } from "../../models/mixture/predict.js";
import { isThin } from "../../models/mixture/select.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import { dot, sum } from "../../numerics/vectors.js";
import type { Scaled } from "./coding.js";
import type { FitOptions, FittedMixture } from "./fit.js";
import { sizesOf } from "./options.js";

/** A log variance this near its floor is on it. */
const ON_FLOOR = 1e-6;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function choiceNotes({ fit, crossValidation }: FittedMixture, options: FitOptions): Diagnostic[] {
  const { components, shared } = fit;
  const offered = sizesOf(options.components);
  const found: Diagnostic[] = [];
  if (offered.length > 1 || options.covariance === "either") {
    const kind = shared ? "a shared covariance" : "separate covariances";
    const what = components === 1 ? "one component" : `${components} components with ${kind}`;
    found.push(note("components-chosen", `BIC chose ${what}.`));
  }
  if (offered.length > 1 && components === offered.at(-1)) {
    const message = `BIC chose ${components} components, the most on offer, so more may fit better. Raise option components, or transform skewed columns.`;
    found.push(warning("most-components", message));
  }
  if (crossValidation) {
    const message = `Cross-validation chose a penalty of ${Number(fit.penalty.toPrecision(3))}.`;
    found.push(note("penalty-chosen", message));
  }
  if (!fit.converged) {
    const message = `EM had not converged after ${fit.iterations} iterations, so standard errors may be too large. Raise option iterations, or offer fewer components.`;
    found.push(warning("not-converged", message));
  }
  return found;
}

function collapses(
  { coding, rows, fit }: FittedMixture,
  shares: readonly number[],
  data: Dataset,
): Diagnostic[] {
  return coding.outcomes.flatMap(({ name }, j) => {
    const least = Math.log(coding.floors[j]) + ON_FLOOR;
    const collapsed = shares.filter(
      (_, g) => fit.parameters[logVarianceAt(rows.layout, g, j)] <= least,
    );
    if (collapsed.length === 0) return [];
    const share = percent(collapsed.reduce((total, own) => total + own));
    const message = `In ${collapsed.length} of ${fit.components} components, with ${share} of the weight, ${name} is constant or determined by other columns, so its variance was held at a floor. That suits a spike, such as zero income or exact agreement; otherwise offer fewer components or columns.`;
    return (data.column(name).type === "count" ? note : warning)(
      "collapsed-component",
      message,
      name,
    );
  });
}

/** Coefficients of scaled terms, the first of which may be the intercept, in the original units. */
function unscaled(
  coefficients: Float64Array,
  terms: readonly Scaled[],
  { centre, scale }: Pick<Scaled, "centre" | "scale">,
): Record<string, number> {
  const values = terms.map((term, k) => (scale * coefficients[k]) / term.scale);
  values[0] += terms.reduce((shift, term, k) => shift - values[k] * term.centre, centre);
  return Object.fromEntries(terms.map(({ name }, k) => [name, values[k]]));
}

function componentOf({ coding, rows, fit }: FittedMixture, g: number, data: Dataset): object {
  const { gates, regressors, outcomes, coefficientsAt, covarianceAt, levelsAt, size } = rows.layout;
  const own = fit.parameters.subarray(g * size, (g + 1) * size);
  const normal = new ComponentNormal(outcomes);
  normal.load(own, covarianceAt);
  normal.select(indices(outcomes));
  const covariance = new Float64Array(outcomes * outcomes);
  normal.writeCovariance(outcomes, covariance, 0);
  const byOutcome = <Value>(value: (y: Scaled, j: number) => Value): Record<string, Value> =>
    Object.fromEntries(coding.outcomes.map((y, j) => [y.name, value(y, j)]));
  const gate = own.slice(0, gates).map((alpha, k) => alpha - fit.parameters[k]);
  const levels = coding.categories.map(({ name, present }, c) => {
    const column = data.modelled(name);
    const total = logSumExp(own, levelsAt[c], present.length);
    const shares = present.map((code, level) => [
      String("levels" in column ? column.levels[code] : code),
      Math.exp(own[levelsAt[c] + level] - total),
    ]);
    return [name, Object.fromEntries(shares)];
  });
  return {
    gate: unscaled(gate, coding.gates, { centre: 0, scale: 1 }),
    coefficients: byOutcome((y, j) =>
      unscaled(own.subarray(coefficientsAt + j * regressors), coding.regressors, y),
    ),
    covariance: byOutcome((y, j) =>
      byOutcome((other, k) => y.scale * other.scale * covariance[j * outcomes + k]),
    ),
    levels: Object.fromEntries(levels),
  };
}

/** What turns a log likelihood of the scaled outcomes into one of the original ones. */
function logJacobian({ coding, rows, weights }: FittedMixture): number {
  let total = 0;
  for (const { values, scale } of coding.outcomes) {
    let seen = 0;
    for (let i = 0; i < weights.length; i++)
      if (!Number.isNaN(values[rows.source[i]])) seen += weights[i];
    total -= seen * Math.log(scale);
  }
  return total;
}

export function reportMixture(
  fitted: FittedMixture,
  options: FitOptions,
  data: Dataset,
): { diagnostics: Diagnostic[]; details: Record<string, unknown> } {
  const { fit, rows, weights, selection, crossValidation } = fitted;
  const { probabilities } = predict(new Posterior(rows, fit), fit.parameters);
  const shares = Array.from(
    { length: fit.components },
    (_, g) => dot(weights, probabilities.subarray(g * weights.length)) / sum(weights),
  );
  const diagnostics = [...choiceNotes(fitted, options), ...collapses(fitted, shares, data)];
  if (isThin(rows, { ...fit, probabilities })) {
    const message = `Of the ${fit.components} components, one has too few observed values for its parameters, so the fit may be spurious. Offer fewer components.`;
    diagnostics.push(warning("thin-component", message));
  }
  const shift = logJacobian(fitted);
  const details = {
    components: shares.map((share, g) => ({ share, ...componentOf(fitted, g, data) })),
    logLikelihood: fit.logLikelihood + shift,
    tried: selection.tried.map(({ components, shared, bic, thin }) => ({
      components,
      shared,
      bic: bic - 2 * shift,
      thin,
    })),
    penalty: fit.penalty,
    crossValidation: crossValidation?.path.map(({ penalty, logLikelihood }) => ({
      penalty,
      logLikelihood: logLikelihood + shift,
    })),
  };
  return { diagnostics, details };
}
