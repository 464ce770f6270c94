import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { warning } from "../../numerics/errors.js";
import { cellColumns, cellsOption, collapseOption, imputationCells } from "../imputation-cells.js";
import { type Method, method } from "../method.js";
import { columnsOf, columnsOption } from "../options.js";
import { respondentsOf } from "../respondents.js";
import { scaleRespondents } from "./scale-respondents.js";

export const cellWeighting: Method = method({
  name: "cell-weighting",
  summary:
    "Scales up the weights of complete rows to the total of their cell. Assumes that response within a cell is unrelated to the values.",
  source: "Chen, Rao and Sitter (2000)",
  revision: 1,
  options: z.strictObject({
    cells: cellsOption,
    collapse: collapseOption,
    columns: columnsOption
      .optional()
      .describe("A row responds if it is complete on these columns. Default: the estimand's."),
  }),
  validFor: DATA_KINDS,
  perEstimand: true,
  survey: "weighted",
  check(data, { cells, columns = [] }) {
    cellColumns(data, cells);
    columnsOf(columns, data);
  },
  run(whole, { cells, collapse, columns }, { targets, design, random }) {
    const names = columns === undefined ? targets : columnsOf(columns, whole);
    const rows = respondentsOf(whole, names);
    const responds = new Uint8Array(whole.rowCount);
    for (let k = 0; k < rows.length; k++) responds[rows[k]] = 1;
    const counts = (row: number): boolean => !design || design.weights[row] > 0;
    const { cellOf, members, label, diagnostics } = imputationCells(
      whole,
      cellColumns(whole, cells),
      {
        item: names.join(", "),
        isDonor: (row) => responds[row] === 1 && counts(row),
        isRecipient: (row) => responds[row] === 0 && counts(row),
        collapse,
      },
    );
    const thin = members.findIndex(
      (own) => own.length > 1 && own.reduce((total, row) => total + responds[row], 0) === 1,
    );
    const doubt = (cell: number): string =>
      `The cell ${label(cell)} has one respondent, so the variance is understated. Use coarser cells.`;
    const whyEmpty = (cell: number): string =>
      `The cell ${label(cell)} is left without respondents. Use coarser cells, or the linearised variance.`;
    const data = whole.take(rows);
    return {
      shape: "weighted",
      data,
      rows,
      ...scaleRespondents(data, rows, { cellOf, count: members.length, whyEmpty }, design, random),
      diagnostics: [...diagnostics, ...(thin < 0 ? [] : [warning("single-donor", doubt(thin))])],
    };
  },
});
