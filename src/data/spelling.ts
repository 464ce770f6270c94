import type { NumericColumn } from "./column.js";
import { spellNumber } from "./number-text.js";

/** Spells a row's number as its file did, if it is still the number that the file held. */
export function numberWriter(
  column: Pick<NumericColumn, "values" | "spelling">,
): (row: number) => string {
  const { values, spelling } = column;
  if (!spelling) return (row) => spellNumber(values[row]);
  const { texts, decimals } = spelling;
  return (row) => {
    if (spelling.values[row] !== values[row]) return spellNumber(values[row]);
    return (texts.size > 0 && texts.get(row)) || spellNumber(values[row], decimals[row]);
  };
}
