// Draws of several dependent numbers at once. Each gives a list, for a latent variable to hold.
import { addScaled } from "../numerics/vectors.js";
import { drawWishart } from "../numerics/wishart.js";
import { matchArguments, requiredArgument } from "./arguments.js";
import type { DrawContext } from "./draw.js";
import { covarianceRoot, matrixValue } from "./matrices.js";
import { type Call, ExpressionError } from "./syntax.js";
import { isList, toColumn, toNumeric, toScalar, type Value } from "./values.js";
import { vine } from "./vine-generator.js";

/** A column for each coordinate. The means may vary by row. */
function multivariateNormal(call: Call, { rows, random, evaluate }: DrawContext): Value {
  const given = matchArguments(call, ["mean", "covariance"], 2);
  const [centre, spread] = [requiredArgument(given, "mean"), requiredArgument(given, "covariance")];
  const { size, entries: root } = covarianceRoot(evaluate(spread), spread);
  const means = evaluate(centre);
  if (isList(means) && means.length !== size) {
    const reason = `There are ${means.length} means for a covariance matrix of ${size} rows.`;
    throw new ExpressionError(centre, reason, "Give a mean for each row, or one for all.");
  }
  const noise = Array.from({ length: size }, () => random.normals(rows));
  return noise.map((_, i) => {
    const column = toColumn(toNumeric(isList(means) ? means[i] : means, centre), rows).slice();
    for (let j = 0; j <= i; j++) addScaled(column, root[i * size + j], noise[j]);
    return column;
  });
}

/** One matrix for the whole dataset. */
function wishart(call: Call, { random, evaluate }: DrawContext): Value {
  const given = matchArguments(call, ["df", "scale"], 2);
  const [degrees, scale] = [requiredArgument(given, "df"), requiredArgument(given, "scale")];
  const { size, entries: root } = covarianceRoot(evaluate(scale), scale);
  const df = toScalar(evaluate(degrees), degrees);
  if (!(df > size - 1 && df < Infinity)) {
    const reason = `In wishart(), df is ${df} for a matrix of ${size} rows.`;
    throw new ExpressionError(degrees, reason, `Make it more than ${size - 1}.`);
  }
  const drawn = drawWishart(random, df, root, size);
  return matrixValue(size, (i, j) => drawn[i * size + j]);
}

export const JOINT_GENERATORS: ReadonlyMap<string, (call: Call, context: DrawContext) => Value> =
  new Map([
    ["mvnormal", multivariateNormal],
    ["wishart", wishart],
    ["vine", vine],
  ]);
