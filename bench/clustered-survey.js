// A synthetic survey for the workloads of fractional imputation.
import { dataset } from "../build/index.js";
import { RandomStream } from "../build/numerics/random.js";

export const DESIGN = { weights: "w", strata: "stratum", cluster: "cluster" };

/** 500 clusters in 50 strata, 20 imputation cells across them, and 30% of `y` missing. */
export function clusteredSurvey(rows) {
  const random = RandomStream.from("clustered survey");
  const column = (value) => Float64Array.from({ length: rows }, (_, row) => value(row));
  const cluster = column((row) => Math.floor((500 * row) / rows));
  const cell = column(() => random.index(20));
  const effects = random.normals(500);
  const outcome = (row) => cell[row] / 10 + 0.3 * effects[cluster[row]] + random.normal();
  return dataset({
    stratum: column((row) => Math.floor(cluster[row] / 10)),
    cluster,
    cell,
    w: column(() => Math.round(500 + 1000 * random.uniform()) / 10),
    y: column((row) => (random.uniform() < 0.3 ? Number.NaN : outcome(row))),
  });
}
