// Hypotheses about a model's parameters, written as equations, and their Wilks and Wald tests.
import { z } from "zod";
import { INTERCEPT } from "../../language/design-matrix.js";
import { evaluate, type Scope } from "../../language/evaluate.js";
import { parse } from "../../language/parse.js";
import { toScalar } from "../../language/values.js";
import { FitError, InputError } from "../../numerics/errors.js";
import { cholesky, choleskySolve, sandwich } from "../../numerics/matrices.js";
import { maximise, project } from "../../numerics/quasi-newton.js";
import { dot } from "../../numerics/vectors.js";
import { constraintOf, type LikelihoodFit } from "./fit.js";
import type { Contrasts, LikelihoodModel } from "./model.js";

export const hypothesisOption = z.union([z.string(), z.array(z.string()).min(1)]);

export const HYPOTHESIS_PLACE = "option hypothesis";

/** An equals sign outside backticks. */
const EQUALS = /==?(?=(?:[^`]*`[^`]*`)*[^`]*$)/;

function equationOf(text: string, terms: readonly string[]): Contrasts {
  const sides = text.split(EQUALS);
  if (sides.length !== 2 || /[<>!]$/.test(sides[0])) {
    const remedy = `Write one equation in the parameters (${terms.join(", ")}), or a list of them.`;
    throw new InputError(HYPOTHESIS_PLACE, `"${text}" is not an equation.`, remedy);
  }
  const nodes = sides.map((side) => parse(side.trim()));
  const names = terms.map((term) => (term === INTERCEPT ? "intercept" : term));
  return (values) => {
    const scope: Scope = {
      rows: 1,
      names: () => names,
      lookup: (name) => values[Math.max(names.indexOf(name), terms.indexOf(name))],
    };
    const [left, right] = nodes.map((node) => toScalar(evaluate(node, scope), node));
    return Float64Array.of(left - right);
  };
}

/** Reads equations such as `mean_x = mean_y`, or the name of one of the model's own hypotheses. */
export function contrastsOf(
  option: z.infer<typeof hypothesisOption>,
  { terms, hypotheses }: Pick<LikelihoodModel, "terms" | "hypotheses">,
): Contrasts {
  const parts = [option].flat().map((text) => hypotheses?.get(text) ?? equationOf(text, terms));
  if (parts.length === 1) return parts[0];
  return (values) => Float64Array.from(parts.flatMap((part) => [...part(values)]));
}

export interface ChiSquared {
  readonly statistic: number;
  readonly df: number;
}

/** `covariance` is that of the free parameters. */
export function waldStatistic(
  { model, point }: LikelihoodFit,
  contrasts: Contrasts,
  covariance: Float64Array,
): ChiSquared {
  const constraint = constraintOf(model, contrasts);
  const misses = constraint.values(point);
  const df = misses.length;
  const lower = cholesky(sandwich(constraint.jacobian(point), covariance, df), df);
  if (lower) return { statistic: dot(misses, choleskySolve(lower, misses)), df };
  throw new InputError(
    HYPOTHESIS_PLACE,
    "At the estimate, an equation is undefined, restricts no parameter or follows from the others.",
    "Leave that equation out.",
  );
}

/** W₂ of Yang and Kim (2016, theorem 2), which is W₁ when the hypothesis fixes every parameter. */
export function wilksStatistic(
  fit: LikelihoodFit,
  contrasts: Contrasts,
): ChiSquared & { readonly value: number; readonly point: Float64Array } {
  const { df } = waldStatistic(fit, contrasts, fit.inverse);
  const constraint = constraintOf(fit.model, contrasts);
  const start = project(constraint, fit.point, fit.inverse);
  const summit = start && maximise(fit.model.surface, start, fit.inverse, constraint);
  if (!summit) {
    throw new FitError(
      "No maximum was found under the hypothesis. It must lie inside the parameter space, which a variance or probability of 0 does not.",
    );
  }
  const { value, point } = summit;
  return { statistic: Math.max(0, 2 * (fit.value - value)), df, value, point };
}
