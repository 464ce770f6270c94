import { existsSync } from "node:fs";
import { InputError } from "../numerics/errors.js";
import { csvLine } from "../report/csv.js";
import { FIELDS } from "../study/metrics.js";
import { Series } from "../study/series.js";
import { storePaths } from "./results-folder.js";
import { readStore, readVersioned, STORE_FORMAT, type StoreIndex } from "./store.js";

function* linesOf(index: StoreIndex, stored: ReadonlyMap<string, Series>): Generator<string> {
  yield csvLine([
    ...index.factors,
    "method",
    "estimand",
    "replicate",
    "estimate",
    "se",
    "df",
    "lower",
    "upper",
    "p_value",
    "population_value",
    "failure",
  ]);
  for (const { key, scenario, method, estimands } of index.series) {
    const series = stored.get(key) as Series;
    const levels = index.factors.map((name) => scenario[name]);
    for (const estimand of estimands) {
      const own = series.failures().filter((failure) => failure.estimand === estimand);
      const messages = new Map(own.map(({ replicate, message }) => [replicate, message]));
      for (const output of series.outputsOf(estimand)) {
        const outcomes = series.outcomes(output);
        for (let i = 0; i < series.replications; i++) {
          if (!series.present[i]) continue;
          yield csvLine([
            ...levels,
            method,
            output,
            i + 1,
            ...FIELDS.map((field) => outcomes[field][i]),
            messages.get(i + 1) ?? "",
          ]);
        }
      }
    }
  }
}

/** Every stored estimate of a results folder's latest run, as lines of CSV at full precision. */
export function exportReplicates(folder: string): Iterable<string> {
  const paths = storePaths(folder);
  if (!existsSync(paths.index)) {
    throw new InputError(
      folder,
      "There is no store of replicates here.",
      "Run the study first, and give the folder that it wrote.",
    );
  }
  const index = readVersioned<StoreIndex>(paths.index, STORE_FORMAT);
  const stored = new Map(
    index.series.map(({ key, replications }) => [key, new Series(replications)]),
  );
  readStore([paths.store], stored);
  return linesOf(index, stored);
}
