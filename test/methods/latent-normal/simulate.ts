import { Dataset, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";

export function simulator(rows, seed) {
  const random = RandomStream.from("latent normal", seed);
  const each = (f) => Float64Array.from({ length: rows }, (_, i) => f(i));
  const lose = (values, chance) =>
    each((i) => (random.uniform() < (chance.call?.(null, i) ?? chance) ? Number.NaN : values[i]));
  return { random, each, lose, noise: () => each(() => random.normal()) };
}

/** A column is its values, or its type, levels and values. */
export const table = (columns) =>
  new Dataset(
    Object.entries(columns).map(([name, given]) =>
      Array.isArray(given)
        ? { name, type: given[0], levels: given[1], values: given[2] }
        : { name, type: "continuous", values: given },
    ),
  );

export const run = (use, data, options = {}) =>
  impute(data, { method: { use, ...options }, workers: 1 });

/** Every draw of a column, imputation after imputation. */
export const drawsOf = (imputed, name) =>
  Float64Array.from(
    imputed.columns.find((column) => column.name === name).draws.flatMap((draw) => [...draw]),
  );

export const codesOf = (imputed) => imputed.diagnostics.map(({ code }) => code);
