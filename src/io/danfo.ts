import { cellAt } from "../data/column.js";
import { type DataFrameLike, type DataInput, dataset } from "../data/from-input.js";
import type { Imputations } from "../data/imputations.js";
import { isImputations, longFormat } from "../data/long-format.js";
import { InputError, messageOf } from "../numerics/errors.js";
import { emitWarnings } from "./notices.js";

interface Danfo {
  DataFrame: new (rows: unknown[][], options: { columns: string[]; dtypes: string[] }) => unknown;
}

// Named through a variable, so that neither the build nor our types need the optional package.
const PACKAGE = "danfojs-node";

async function loadDanfo(): Promise<Danfo> {
  try {
    const loaded = await import(PACKAGE);
    return loaded.DataFrame ? loaded : loaded.default;
  } catch (thrown) {
    const reason = `The optional package ${PACKAGE} cannot be loaded (${messageOf(thrown).split("\n")[0]}).`;
    throw new InputError("toDanfo", reason, `Run npm install ${PACKAGE}.`);
  }
}

/** Left to guess from the first rows, danfo mistakes a column that starts with missing values. */
function dtypeOf(rows: readonly unknown[][], j: number): string {
  const all = (test: (cell: unknown) => boolean): boolean =>
    rows.every((row) => row[j] === null || test(row[j]));
  if (all((cell) => typeof cell === "number")) {
    return all((cell) => (Number(cell) | 0) === cell) ? "int32" : "float32";
  }
  return all((cell) => typeof cell === "boolean") ? "boolean" : "string";
}

/**
 * Data, or imputations in long format, as a danfo DataFrame. Missing numbers are NaN and other
 * missing values null. Its `values` are exact, but danfo's own arithmetic rounds to 32 bits.
 *
 * @example const frame = await toDanfo<DataFrame>(data)
 */
export async function toDanfo<Frame = DataFrameLike>(
  input: DataInput | Imputations,
): Promise<Frame> {
  const data = isImputations(input)
    ? longFormat(input)
    : dataset(input, { onDiagnostic: emitWarnings });
  const { DataFrame } = await loadDanfo();
  const rows = Array.from({ length: data.rowCount }, (_, row) =>
    data.columns.map((column) => cellAt(column, row)),
  );
  const dtypes = data.columns.map((_, j) => dtypeOf(rows, j));
  dtypes.forEach((dtype, j) => {
    if (dtype.endsWith("32")) for (const row of rows) row[j] ??= Number.NaN;
  });
  return new DataFrame(rows, { columns: data.names, dtypes }) as Frame;
}
