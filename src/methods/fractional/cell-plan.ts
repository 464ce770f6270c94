// Which columns are imputed, and in which cells.
import { z } from "zod";
import {
  type Column,
  countMissing,
  isCategorical,
  isModelled,
  type ModelledColumn,
} from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { type Diagnostic, note } from "../../numerics/errors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { cellColumns, collapseOption, imputationCells } from "../imputation-cells.js";
import { missingRows, remainingHoles, thinEvidence } from "../imputation/observed-cells.js";
import { columnsOf, columnsOption, predictorsOption } from "../options.js";
import { chooseCells, FEWEST_DONORS } from "./choose-cells.js";

export const cellOptions = z.strictObject({
  cells: z
    .union([predictorsOption, z.record(z.string(), predictorsOption)])
    .optional()
    .describe(
      "Complete columns whose combinations are the imputation cells, or a map that gives each column its own; 1 is one cell. Default: the complete columns that predict best.",
    ),
  collapse: collapseOption,
  columns: columnsOption
    .optional()
    .describe("The columns to impute. Default: all incomplete ones."),
});
type CellOptions = z.infer<typeof cellOptions>;

/** Columns that share their cells, and so their donors. */
export interface Block {
  readonly columns: readonly ModelledColumn[];
  readonly cells: readonly { readonly label: string; readonly rows: readonly number[] }[];
}

/** The columns of the cells that the option gives a column, if it gives any. */
function namedCells(data: Dataset, { cells }: CellOptions, name: string): Column[] | undefined {
  const own =
    typeof cells === "object" && !Array.isArray(cells)
      ? Object.hasOwn(cells, name)
        ? cells[name]
        : undefined
      : cells;
  return own === undefined ? undefined : cellColumns(data, own === 1 ? [] : own);
}

export function checkCellOptions(data: Dataset, options: CellOptions): void {
  const { cells, columns = [] } = options;
  columnsOf(columns, data);
  const names =
    typeof cells === "object" && !Array.isArray(cells) ? columnsOf(Object.keys(cells), data) : [""];
  for (const name of names) namedCells(data, options, name);
}

/** Cells that were merged for one column are merged for all, so that a donor can give them all. */
function sharedCells(
  data: Dataset,
  columns: readonly ModelledColumn[],
  by: readonly Column[],
  collapse: boolean,
  design: Pick<SurveyDesign, "weights" | "clusterOf">,
  diagnostics: Diagnostic[],
): Block {
  const { weights, clusterOf } = design;
  const partitions = columns.map(({ name, values }) =>
    imputationCells(data, by, {
      item: name,
      isDonor: (row) => weights[row] > 0 && !Number.isNaN(values[row]),
      isRecipient: (row) => Number.isNaN(values[row]),
      collapse,
      clusterOf,
    }),
  );
  diagnostics.push(...partitions.flatMap((partition) => partition.diagnostics));
  const [{ cellOf, members, label }, ...others] = partitions;
  const hosts = members.map((_, cell) => cell);
  const hostOf = (cell: number): number => (hosts[cell] === cell ? cell : hostOf(hosts[cell]));
  for (const rows of others.flatMap((partition) => partition.members))
    for (const row of rows) hosts[hostOf(cellOf[row])] = hostOf(cellOf[rows[0]]);
  const merged = members.map((): number[] => []);
  for (const cell of members.keys()) merged[hostOf(cell)].push(cell);
  const cells = merged
    .filter((parts) => parts.length > 0)
    .map((parts) => ({
      label: parts.map(label).join(" with "),
      rows: parts.length > 1 ? parts.flatMap((cell) => members[cell]) : members[parts[0]],
    }));
  return { columns, cells };
}

function cellsNote(
  columns: readonly ModelledColumn[],
  by: readonly Column[],
  chosen: boolean,
): Diagnostic {
  const where = by.length > 0 ? `cells of ${by.map(({ name }) => name).join(" by ")}` : "one cell";
  const how = chosen
    ? `, chosen by BIC among the complete columns with at least ${FEWEST_DONORS} donors to a cell (set cells to choose your own)`
    : "";
  const assumed =
    by.length > 0 ? "" : " This assumes that values are missing completely at random.";
  const message = `Imputed ${columns.map(({ name }) => name).join(", ")} within ${where}${how}.${assumed} Within a cell, imputed values are unrelated to a row's observed ones, which weakens any association that the cells do not capture.`;
  return note(chosen ? "chosen-cells" : "imputed-within-cells", message);
}

/** The blocks to impute. A column with no observed value is left as it is, with a warning. */
export function planCells(
  data: Dataset,
  options: CellOptions,
  design: Pick<SurveyDesign, "weights" | "clusterOf" | "columns">,
): { blocks: Block[]; diagnostics: Diagnostic[] } {
  checkCellOptions(data, options);
  const incomplete = data.incompleteColumns();
  const wanted = options.columns === undefined ? incomplete : columnsOf(options.columns, data);
  const targets = incomplete
    .map((name) => data.modelled(name))
    .filter((column) => wanted.includes(column.name) && countMissing(column) < data.rowCount)
    // Donors are sorted by the first column that they give, and a numeric one sorts them best.
    .sort((a, b) => +isCategorical(a) - +isCategorical(b));
  const done = targets.map(({ name, values }) => ({ name, rows: missingRows(values), draws: [] }));
  const diagnostics = [...remainingHoles(data, data.names, done), ...thinEvidence(data, done)];
  const alike = new Map<string, { columns: ModelledColumn[]; by?: Column[] }>();
  for (const column of targets) {
    const by = namedCells(data, options, column.name);
    const key = JSON.stringify(by?.map(({ name }) => name).sort() ?? null);
    alike.set(key, {
      by,
      ...alike.get(key),
      columns: [...(alike.get(key)?.columns ?? []), column],
    });
  }
  const complete = data.columns
    .filter(isModelled)
    .filter(({ name }) => !incomplete.includes(name) && !design.columns.includes(name));
  const blocks = [...alike.values()].map(({ columns, by }) => {
    const used = by ?? chooseCells(columns, complete);
    diagnostics.push(cellsNote(columns, used, !by));
    return sharedCells(data, columns, used, options.collapse, design, diagnostics);
  });
  return { blocks, diagnostics };
}
