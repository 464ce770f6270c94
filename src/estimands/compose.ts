// Smooth functions of estimands, differentiated forwards so that the delta method is exact.
import { INTERCEPT } from "../language/design-matrix.js";
import { TRANSFORMS } from "../language/functions.js";
import { ExpressionError, type Node, print } from "../language/syntax.js";
import { FitError } from "../numerics/errors.js";
import { sandwich } from "../numerics/matrices.js";
import { suggest } from "../numerics/suggest.js";
import { combine } from "../numerics/vectors.js";
import type { Fit, ModelVariance } from "./estimand.js";

/** An estimand as a tree over the fits of its primitives. */
export type Composition =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "primitive"; readonly index: number }
  | { readonly kind: "term"; readonly node: Node & { name: string }; readonly of: Composition }
  | { readonly kind: "transform"; readonly name: string; readonly of: Composition }
  | {
      readonly kind: "arithmetic";
      readonly node: Node & { operator: string };
      readonly left: Composition;
      readonly right: Composition;
    };

/** A value with its gradient by all the primitives' values. `term` is absent for a scalar. */
interface Dual {
  readonly term?: string;
  readonly value: number;
  readonly gradient: Float64Array;
}

type Rule = (a: number, b: number) => readonly [value: number, byA: number, byB: number];

export const ARITHMETIC: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  ["+", (a, b) => [a + b, 1, 1]],
  ["-", (a, b) => [a - b, 1, -1]],
  ["*", (a, b) => [a * b, b, a]],
  ["/", (a, b) => [a / b, 1 / b, -a / (b * b)]],
  ["^", (a, b) => [a ** b, b * a ** (b - 1), a ** b * Math.log(a)]],
]);

/** A slope that is undefined does not matter for an operand that is constant. */
function chain(slope: number, change: number): number {
  return change === 0 ? 0 : slope * change;
}

function selectTerm(
  node: Node & { name: string },
  duals: readonly Dual[],
  fits: readonly Fit[],
): Dual {
  const terms = duals.flatMap((dual) => dual.term ?? []);
  const name = node.name === "intercept" && !terms.includes(node.name) ? INTERCEPT : node.name;
  // R spaces some operators differently: I(x/2) there is I(x / 2) here.
  const alike = duals.filter(({ term }) => term?.replaceAll(" ", "") === name.replaceAll(" ", ""));
  const exact = alike.filter(({ term }) => term === name);
  if (exact.length > 1) {
    const remedy = "Rename a column, so that it differs from another's name and level.";
    throw new ExpressionError(node, `${exact.length} terms are named "${name}".`, remedy);
  }
  const found = exact[0] ?? (alike.length === 1 && name.includes("(") ? alike[0] : undefined);
  if (found) return { value: found.value, gradient: found.gradient };
  const lost = fits
    .flatMap((fit) => fit.diagnostics)
    .find(({ column }) => column !== undefined && name.startsWith(column));
  if (lost) throw new FitError(`${print(node)} has no estimate. ${lost.message}`);
  const known = terms.map((term) => (term === INTERCEPT ? "intercept" : term));
  throw new ExpressionError(node, `There is no term "${node.name}".`, suggest(node.name, known));
}

function differentiate(tree: Composition, leaves: readonly Dual[][], fits: readonly Fit[]): Dual[] {
  const inner = (part: Composition): Dual[] => differentiate(part, leaves, fits);
  switch (tree.kind) {
    case "constant":
      return [{ value: tree.value, gradient: leaves[0][0].gradient.map(() => 0) }];
    case "primitive":
      return leaves[tree.index];
    case "term":
      return [selectTerm(tree.node, inner(tree.of), fits)];
    case "transform": {
      const { value: f, slope } = TRANSFORMS.get(tree.name) as Required<{
        value(x: number): number;
        slope(x: number): number;
      }>;
      return inner(tree.of).map(({ term, value, gradient }) => ({
        term,
        value: f(value),
        gradient: gradient.map((change) => chain(slope(value), change)),
      }));
    }
    case "arithmetic": {
      const [left, right] = [inner(tree.left), inner(tree.right)];
      const named = [left, right].filter((side) => side[0].term !== undefined);
      if (new Set(named.map((side) => JSON.stringify(side.map(({ term }) => term)))).size > 1) {
        const remedy = "Pick one term of each, as in lm(y ~ x).x.";
        throw new ExpressionError(tree.node, "The two sides have different terms.", remedy);
      }
      return (named[0] ?? left).map(({ term }, k) => {
        const [a, b] = [left[k] ?? left[0], right[k] ?? right[0]];
        const [value, byA, byB] = (ARITHMETIC.get(tree.node.operator) as Rule)(a.value, b.value);
        const gradient = a.gradient.map(
          (change, j) => chain(byA, change) + chain(byB, b.gradient[j]),
        );
        return { term, value, gradient };
      });
    }
  }
}

/**
 * Combines the fits of an estimand's primitives, whose texts are `texts`. A function of a single
 * primitive keeps that primitive's model variance; several are joined through their derivatives.
 */
export function compose(
  text: string,
  tree: Composition,
  texts: readonly string[],
  fits: readonly Fit[],
): Fit {
  const size = fits.reduce((count, fit) => count + fit.values.length, 0);
  let offset = 0;
  const leaves = fits.map((fit, index) =>
    fit.terms.map((term, k): Dual => {
      const gradient = new Float64Array(size);
      gradient[offset++] = 1;
      return { term: term === texts[index] ? undefined : term, value: fit.values[k], gradient };
    }),
  );
  const duals = differentiate(tree, leaves, fits);
  const undefinedAt = duals.find((dual) => !Number.isFinite(dual.value));
  if (undefinedAt) throw new FitError(`${text} is ${undefinedAt.value} on these data.`);
  const innerModel = fits.length === 1 ? fits[0].model : undefined;
  const model =
    innerModel &&
    ((): ModelVariance => {
      const inner = innerModel();
      const jacobian = Float64Array.from(duals.flatMap((dual) => [...dual.gradient]));
      return { ...inner, covariance: sandwich(jacobian, inner.covariance, duals.length) };
    });
  return {
    terms: duals.map((dual) => dual.term ?? text),
    values: Float64Array.from(duals, (dual) => dual.value),
    derivatives(): Float64Array[] {
      const all = fits.flatMap((fit) => fit.derivatives());
      return duals.map((dual) => combine(all, dual.gradient));
    },
    model,
    diagnostics: fits.flatMap((fit) => fit.diagnostics),
  };
}
