// An estimand as a system of estimating equations: those of its parts, stacked.
import type { Dataset } from "../data/dataset.js";
import { type Constants, scopeOf } from "../language/evaluate.js";
import { FitError, InputError } from "../numerics/errors.js";
import { gather, scatter } from "../numerics/vectors.js";
import { type Composition, compose } from "./compose.js";
import type { EstimatingFunction, Fit } from "./estimand.js";
import {
  columnOf,
  type Equations,
  evaluateCondition,
  type Invocation,
  type Primitive,
} from "./primitive.js";
import { meanEquations, PRIMITIVE_EQUATIONS } from "./primitive-equations.js";

export interface Part {
  readonly name: string;
  readonly primitive: Primitive;
  readonly invocation: Invocation;
}

/** A part's equations, which are zero outside its domain. */
function equationsOf(part: Part, data: Dataset, constants: Constants, units?: number): Equations {
  const { name, primitive, invocation } = part;
  const where = invocation.given.get("where");
  const inside = where && evaluateCondition(where, scopeOf(data, constants));
  const rows =
    inside && Int32Array.from(inside, (_, row) => row).filter((row) => inside[row] === 1);
  const scope = scopeOf(rows ? data.take(rows) : data, constants);
  if (name === "total" && units !== undefined) {
    const y = columnOf(invocation, "y", scope);
    return meanEquations(invocation.text, rows ? scatter(y, rows, data.rowCount) : y, units);
  }
  const build = primitive.equations ?? PRIMITIVE_EQUATIONS.get(name);
  if (!build) {
    throw new InputError(
      invocation.text,
      "It has no estimating function, which this method or interval needs.",
      name === "total"
        ? "Estimate the mean, and multiply by the number of units."
        : "Choose a Wald interval, or a method that weights or imputes.",
    );
  }
  if (scope.rows === 0) throw new FitError(`${invocation.text} has no row to work with.`);
  const equations = build(invocation, scope, primitive.bind(invocation, scope));
  if (!rows) return equations;
  return {
    ...equations,
    solve: (weights) => equations.solve(weights && gather(weights, rows)),
    at: (theta) => equations.at(theta).map((column) => scatter(column, rows, data.rowCount)),
  };
}

export function stackEquations(
  estimand: { text: string; tree: Composition; parts: readonly Part[]; constants: Constants },
  data: Dataset,
  units?: number,
): EstimatingFunction {
  const { text, tree, parts, constants } = estimand;
  const blocks = parts.map((part) => equationsOf(part, data, constants, units));
  const texts = parts.map(({ invocation }) => invocation.text);
  let size = 0;
  const offsets = blocks.map((block) => (size += block.size) - block.size);
  const own = (theta: Float64Array, k: number): Float64Array =>
    blocks.length === 1 ? theta : theta.subarray(offsets[k], offsets[k] + blocks[k].size);
  // Gradients by θ go through the composition as derivatives by the weights would.
  const fitAt = (theta: Float64Array, k: number): Fit => {
    const { terms, report } = blocks[k];
    const { values = own(theta, k), gradients = [] } = report?.(own(theta, k)) ?? {};
    const derivatives = (): Float64Array[] =>
      terms.map((_, j) => {
        const gradient = new Float64Array(size);
        gradient.set(gradients[j] ?? [1], offsets[k] + (report ? 0 : j));
        return gradient;
      });
    return { terms, values, derivatives, diagnostics: [] };
  };
  return {
    size,
    smooth: blocks.every((block) => block.smooth),
    solve(weights?: Float64Array): Float64Array {
      const roots = blocks.map((block) => block.solve(weights));
      if (roots.every((root, k) => root.length === blocks[k].size)) {
        return Float64Array.from(roots.flatMap((root) => [...root]));
      }
      throw new FitError(`The rows that have weight do not determine every term of ${text}.`);
    },
    at: (theta) =>
      blocks.length === 1
        ? blocks[0].at(theta)
        : blocks.flatMap((block, k) => block.at(own(theta, k))),
    report(theta: Float64Array): ReturnType<EstimatingFunction["report"]> {
      const fits = blocks.map((_, k) => fitAt(theta, k));
      const fit = tree.kind === "primitive" ? fits[0] : compose(text, tree, texts, fits);
      return { terms: fit.terms, values: fit.values, gradients: fit.derivatives() };
    },
  };
}
