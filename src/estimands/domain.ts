import type { Dataset } from "../data/dataset.js";
import { type Constants, scopeOf } from "../language/evaluate.js";
import { FitError, warning } from "../numerics/errors.js";
import { gather } from "../numerics/vectors.js";
import type { BoundEstimand, Weighting } from "./estimand.js";
import { evaluateCondition, type Invocation, type Primitive } from "./primitive.js";
import { TOTAL } from "./moments.js";

/**
 * Binds a primitive to the rows that meet its `where` condition. The other rows stay in the
 * sample with zero derivatives, so that the variance allows for the domain's random size.
 */
export function bindInDomain(
  primitive: Primitive,
  invocation: Invocation,
  data: Dataset,
  constants: Constants,
): BoundEstimand {
  if (data.rowCount === 0) throw new FitError(`${invocation.text} has no row to work with.`);
  const where = invocation.given.get("where");
  if (!where) return primitive.bind(invocation, scopeOf(data, constants));
  const inside = evaluateCondition(where, scopeOf(data, constants));
  const rows = Int32Array.from(inside, (_, row) => row).filter((row) => inside[row] === 1);
  const isTotal = primitive === TOTAL;
  if (rows.length === 0 && !isTotal) {
    throw new FitError(`No row meets the condition of ${invocation.text}.`);
  }
  const bound = primitive.bind(invocation, scopeOf(data.take(rows), constants));
  const message = `Only one row meets the condition of ${invocation.text}, so its standard error means nothing.`;
  const doubts = rows.length === 1 && !isTotal ? [warning("single-row-domain", message)] : [];
  return ({ weights, size }: Weighting = {}) => {
    // The domain's own size is never known, but equal rows keep their share of the whole.
    const share =
      size !== undefined && rows.length > 0 ? (size * rows.length) / data.rowCount : undefined;
    const fit = bound(weights ? { weights: gather(weights, rows) } : { size: share });
    const derivatives = (): Float64Array[] =>
      fit.derivatives().map((within) => {
        const whole = new Float64Array(data.rowCount);
        for (let k = 0; k < rows.length; k++) whole[rows[k]] = within[k];
        return whole;
      });
    return { ...fit, derivatives, diagnostics: [...fit.diagnostics, ...doubts] };
  };
}
