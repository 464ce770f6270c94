import { z } from "zod";
import type { ModelledColumn } from "../../data/column.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawResample } from "../../numerics/samplers.js";
import { independentDesign } from "../../survey/design.js";
import { missingRows } from "../imputation/observed-cells.js";
import { type Method, method } from "../method.js";
import { type Block, cellOptions, checkCellOptions, planCells } from "./cell-plan.js";

const options = cellOptions.extend({
  m: z.int().min(1).max(10_000).default(5).describe("Number of imputations."),
});

/** In each cell, draws the donors from a resample of the respondents, taken anew for each imputation. */
function imputeColumn(
  { name, values }: ModelledColumn,
  { cells }: Block,
  m: number,
  random: RandomStream,
  diagnostics: Diagnostic[],
): ImputedColumn {
  const rows = missingRows(values);
  const draws = Array.from({ length: m }, () => new Float64Array(rows.length));
  const splits = cells
    .map(({ label, rows: members }) => ({
      label,
      holes: members.filter((row) => Number.isNaN(values[row])),
      donors: members.filter((row) => !Number.isNaN(values[row])),
    }))
    .filter(({ holes }) => holes.length > 0);
  const completed = values.slice();
  for (const draw of draws) {
    for (const { holes, donors } of splits) {
      const resample = drawResample(random, donors.length);
      for (const row of holes)
        completed[row] = values[donors[resample[random.index(donors.length)]]];
    }
    for (let k = 0; k < rows.length; k++) draw[k] = completed[rows[k]];
  }
  const alone = splits.filter(({ donors }) => donors.length === 1);
  if (alone.length > 0) {
    const others = alone.length > 1 ? `, as have ${alone.length - 1} more` : "";
    const message = `The cell ${alone[0].label} has one donor for ${name}${others}, so standard errors are too small. Use coarser cells, or set collapse to true.`;
    diagnostics.push(warning("lone-donor", message, name));
  }
  return { name, rows, draws };
}

export const approximateBayesianBootstrap: Method = method({
  name: "approximate-bayesian-bootstrap",
  summary:
    "Multiple hot-deck imputation, column by column, from a resample of each cell's respondents. Assumes that values are identically distributed within cells.",
  source: "Rubin and Schenker (1986)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  survey: "analysis",
  check: (data, settings) => checkCellOptions(data, settings),
  run(data, settings, { random, design }) {
    const unweighted = { ...independentDesign(data.rowCount), columns: design?.columns ?? [] };
    const { blocks, diagnostics } = planCells(data, settings, unweighted);
    const { m } = settings;
    const columns = blocks.flatMap((block) =>
      block.columns.map((column) =>
        imputeColumn(column, block, m, random.child(column.name), diagnostics),
      ),
    );
    return {
      shape: "completed",
      imputations: { original: data, m, columns },
      diagnostics,
    };
  },
});
