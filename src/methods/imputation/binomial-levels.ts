// Ordinal columns imputed as numbers and then drawn back into levels, as Amelia does (Honaker, King
// and Blackwell 2011). It keeps their means, but adds variance and weakens their associations.
import type { Dataset } from "../../data/dataset.js";
import type { ImputedColumn } from "../../data/imputations.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawBinomial } from "../../numerics/samplers.js";
import { observedValues } from "./observed-cells.js";

/** The data with each ordinal column replaced by the positions of its levels. */
export function ordinalAsNumbers(data: Dataset): Dataset {
  return data.withColumns(
    data.columns.flatMap((column) =>
      column.type === "ordinal"
        ? { name: column.name, type: "continuous", values: column.values }
        : [],
    ),
  );
}

/** For an ordinal column, binomial draws over its observed range with these imputations as means. */
export function binomialLevels(
  data: Dataset,
  imputed: ImputedColumn,
  random: RandomStream,
): ImputedColumn {
  const { name, type, values } = data.modelled(imputed.name);
  if (type !== "ordinal") return imputed;
  const codes = observedValues(values).sort();
  const [lowest, span] = [codes[0], codes[codes.length - 1] - codes[0]];
  const draws = imputed.draws.map((draw, index) => {
    const stream = random.child("level", name, index);
    return draw.map(
      (x) =>
        lowest + drawBinomial(stream, span, Math.min(Math.max((x - lowest) / span || 0, 0), 1)),
    );
  });
  return { ...imputed, draws };
}
