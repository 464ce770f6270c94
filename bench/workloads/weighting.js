import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate, writeData } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Propensity weighting in a survey";
export const method =
  "Both read the same stratified cluster sample with ten normal covariates, fit a weighted logistic model of response, and estimate a weighted mean. R's jackknife refits the model in each replicate, as ours does; its linearised standard error takes the weights as known, which is less work than ours.";

const COVARIATES = Array.from({ length: 10 }, (_, j) => `x${j + 1}`);
const design = { weights: "w", strata: "stratum", cluster: "cluster" };

function survey(rows) {
  const random = RandomStream.from("weighting benchmark");
  const xs = COVARIATES.map(() => random.normals(rows));
  const y = xs[0].map((x, i) =>
    random.uniform() < 1 / (1 + Math.exp(-1 - x)) ? x + xs[1][i] + random.normal() : Number.NaN,
  );
  return dataset({
    ...Object.fromEntries(COVARIATES.map((name, j) => [name, xs[j]])),
    y,
    w: random.uniforms(rows).map((u) => 1 + 4 * u),
    stratum: y.map((_, i) => i % 10),
    cluster: y.map((_, i) => i % 100),
  });
}

const setUp = (file) => `library(survey); d <- read.csv(${JSON.stringify(file)})
  r <- !is.na(d$y); d$y[!r] <- 0; X <- cbind(1, as.matrix(d[1:10]))
  adjust <- function(w) w * r / glm.fit(X, r, w, family = quasibinomial())$fitted.values
  sampled <- function(w) svydesign(~cluster, strata = ~stratum, weights = w, data = d)`;

const CASES = [
  ["50,000 rows, linearised", 50_000, "linearised", "svymean(~y, sampled(adjust(d$w)))"],
  [
    "2,000 rows, 100 jackknife replicates",
    2000,
    "jackknife",
    'withReplicates(as.svrepdesign(sampled(d$w), "JKn"), function(w, data) weighted.mean(data$y, adjust(w)))',
  ],
];

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  const results = [];
  try {
    for (const [label, rows, variance, code] of CASES) {
      const [data, file] = [survey(rows), join(folder, `${rows}.csv`)];
      await writeData(data, file);
      const options = { estimand: "mean(y)", method: "propensity", workers: 1 };
      const ours = await time(() =>
        estimate(data, { ...options, design: { ...design, variance } }),
      );
      results.push(versus(label, ours.cpu, "glm.fit and survey", timeR(setUp(file), code)));
    }
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
