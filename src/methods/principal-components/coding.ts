import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { type Diagnostic, InputError, note } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { mean, scaled, variance } from "../../numerics/vectors.js";
import { asCount, observedValues } from "../imputation/observed-cells.js";

/** A column as one standardised number, or as an indicator of each level. NaN is missing. */
export interface Block {
  readonly column: ModelledColumn;
  readonly parts: readonly Float64Array[];
  /** The observed levels, if it is categorical. */
  readonly levels: readonly number[];
  readonly centre: number;
  readonly scale: number;
}

/** Each iteration takes time in the square of this. */
const MOST_PARTS = 1000;

export function codeColumns(columns: readonly ModelledColumn[], ordered: boolean): Block[] {
  let count = 0;
  return columns.map((column) => {
    const { name, values } = column;
    const observed = observedValues(values);
    const levels = isCategorical(column) ? [...new Set(observed)].sort((a, b) => a - b) : [];
    const isNumber = !isCategorical(column) || (ordered && column.type === "ordinal");
    count += isNumber ? 1 : levels.length;
    if (count > MOST_PARTS) {
      const reason = `It takes the model past its limit of ${MOST_PARTS} numbers and levels.`;
      throw new InputError(`column "${name}"`, reason, "Choose fewer with option columns.");
    }
    const [centre, scale] = [mean(observed), Math.sqrt(variance(observed))];
    if (!(scale > 0 && scale < Infinity)) {
      const reason = "Its values are too large or too small for their variance to be computed.";
      throw new InputError(`column "${name}"`, reason, "Change its units.");
    }
    const parts = isNumber
      ? [scaled(scaled(values, 1, -centre), 1 / scale)]
      : levels.map((level) =>
          values.map((code) => (Number.isNaN(code) ? code : +(code === level))),
        );
    return { column, parts, levels, centre, scale };
  });
}

/** The block's column, with each hole read from the filled `parts`. */
export function decoded(
  { column, levels, centre, scale }: Block,
  parts: readonly Float64Array[],
  random: RandomStream,
  log: Diagnostic[],
): Float64Array {
  const { name, type, values } = column;
  if (type === "count" && values.includes(Number.NaN)) {
    const message = `${name} is a count, so its predictions were rounded up or down at random, and floored at zero.`;
    log.push(note("rounded-count", message, name));
  }
  return values.map((value, row) => {
    if (!Number.isNaN(value)) return value;
    const number = centre + scale * parts[0][row];
    if (levels.length === 0) return type === "count" ? asCount(number, random) : number;
    const merits = levels.map((level, k) =>
      parts.length > 1 ? parts[k][row] : -Math.abs(level - number),
    );
    return levels[merits.indexOf(Math.max(...merits))];
  });
}
