import { Dataset } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";

/** Rows from `row(random, i)`, an object of numbers; `types` holds the other keys of some columns. */
export function simulate(rows, row, types = {}) {
  const random = RandomStream.from("bayesian mixture", rows);
  const records = Array.from({ length: rows }, (_, i) => row(random, i));
  const columns = Object.keys(records[0]).map((name) => ({
    name,
    type: "continuous",
    values: Float64Array.from(records, (record) => record[name]),
    ...types[name],
  }));
  return new Dataset(columns);
}

export const unless = (lost, value) => (lost ? Number.NaN : value);

/** One short chain. */
export const quick = (options = {}) => ({
  method: { use: "bayesian-mixture", chains: 1, burn_in: 100, draws: 200, ...options },
});

export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Every imputed value of a column, with its row. */
export function imputedCells({ columns }, name) {
  const { rows, draws } = columns.find((column) => column.name === name);
  return draws.flatMap((draw) => Array.from(draw, (value, k) => ({ row: rows[k], value })));
}

export const shareOf = (items, holds) => items.filter(holds).length / items.length;
