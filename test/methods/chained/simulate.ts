import { completeDataset, Dataset, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";

/** Tools for making columns of `n` rows from one seeded stream. */
export function simulator(n, ...seed) {
  const random = RandomStream.from("chained tests", ...seed);
  const each = (value) => Float64Array.from({ length: n }, (_, i) => value(i));
  return {
    random,
    each,
    noise: () => each(() => random.normal()),
    /** Deletes each value with a probability, which may depend on the row. */
    lose: (values, chance) =>
      each((i) => (random.uniform() < (chance.call ? chance(i) : chance) ? Number.NaN : values[i])),
  };
}

export function categories(type, count, values) {
  return { type, levels: Array.from({ length: count }, (_, code) => code), values };
}

/** A dataset of numeric arrays and `categories`. */
export function table(columns) {
  return new Dataset(
    Object.entries(columns).map(([name, values]) =>
      values.levels ? { name, ...values } : { name, type: "continuous", values },
    ),
  );
}

export function chained(data, options = {}, settings = {}) {
  return impute(data, { method: { use: "chained", ...options }, ...settings });
}

/** Every imputation of a column, end to end. */
export function drawsOf(imputed, name) {
  const { draws } = imputed.columns.find((column) => column.name === name);
  return Float64Array.from(draws.flatMap((draw) => [...draw]));
}

export function completed(imputed, index = 0) {
  const { columns } = completeDataset(imputed, index);
  return Object.fromEntries(columns.map(({ name, values }) => [name, values]));
}

export const codesOf = (imputed) => imputed.diagnostics.map(({ code }) => code);
