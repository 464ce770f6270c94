// How far a method's fitted correlation matrix lies from the one that generated the data.
import { matchArguments, requiredArgument } from "../language/arguments.js";
import { toSquareMatrix } from "../language/matrices.js";
import { type Call, ExpressionError, print } from "../language/syntax.js";
import type { Value } from "../language/values.js";
import type { MethodResult } from "../methods/method.js";
import { FitError } from "../numerics/errors.js";
import { RandomStream } from "../numerics/random.js";
import { suggest } from "../numerics/suggest.js";
import type { DataModel } from "./data-model.js";
import type { Generated, Score } from "./score.js";

/**
 * `correlation_error(sigma)`: ‖R̂ − R‖ / ‖R‖ in the Frobenius norm, where R holds the correlations of
 * the matrix `sigma`. R̂ is the method's `parameter(correlation)`: those below the diagonal, row by row.
 */
export function readCorrelationError(call: Call, model: DataModel): Score {
  const node = requiredArgument(matchArguments(call, ["matrix"], 1), "matrix");
  const name = node.kind === "name" ? node.name : print(node);
  if (!model.definitions.has(name)) {
    const remedy = suggest(name, model.definitions.names());
    throw new ExpressionError(node, `There is no variable or factor "${name}".`, remedy);
  }
  const truthOf = ({ realisation }: Generated): { size: number; below: number[] } => {
    // Looking up a name draws nothing from the scope's stream.
    const value = realisation.scope(RandomStream.from()).lookup(name) as Value;
    const { size, entries } = toSquareMatrix(value, node);
    const below: number[] = [];
    for (let i = 0; i < size; i++)
      for (let j = 0; j < i; j++)
        below.push(
          entries[i * size + j] / Math.sqrt(entries[i * (size + 1)] * entries[j * (size + 1)]),
        );
    if (below.every((r) => Math.abs(r) <= 1)) return { size, below };
    const remedy = "Give positive variances, and correlations between −1 and 1.";
    throw new ExpressionError(node, `${name} is not a covariance matrix.`, remedy);
  };
  const measure = ({ parameters }: MethodResult, generated: Generated): number | undefined => {
    const fitted = parameters?.correlation?.values;
    if (!fitted) return undefined;
    const { size, below } = truthOf(generated);
    if (fitted.length !== below.length)
      throw new FitError(
        `The method fitted ${fitted.length} correlations, but ${name} has ${below.length}.`,
      );
    const error = below.reduce((sum, r, k) => sum + 2 * (fitted[k] - r) ** 2, 0);
    return Math.sqrt(error / below.reduce((sum, r) => sum + 2 * r * r, size));
  };
  return {
    source: "score",
    text: print(call),
    names: [name],
    check: (generated) => void truthOf(generated),
    measure,
  };
}
