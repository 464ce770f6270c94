import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate, writeData } from "../../build/index.js";
import { crossValidateLasso, drawFolds } from "../../build/models/lasso/cross-validate.js";
import { RandomStream } from "../../build/numerics/random.js";
import { expit } from "../../build/numerics/special.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Sparse propensity weighting";
export const method =
  "Both read the same 500 × 100 independent normal covariates, of which one predicts response. Both lassos use the same ten folds and a tolerance of 1e-7. Lacuna normally leaves the path once it is clearly past the minimum; the first row makes it go to the end, as glmnet does. A chain's time includes its 2,000 draws of a mean. R has no such sampler, so the yardstick is 25 logistic fits on all the covariates.";

const [ROWS, COLUMNS, FOLDS, FITS] = [500, 100, 10, 25];

function simulate() {
  const random = RandomStream.from("sparse weighting benchmark");
  const columns = Array.from({ length: COLUMNS }, () => random.normals(ROWS));
  const responded = columns[0].map((x) => +(random.uniform() < expit(1 + x)));
  const y = columns[1].map((x, i) => (responded[i] ? 2 * x + random.normal() : Number.NaN));
  return { columns, responded, y, folds: drawFolds(random, responded, FOLDS) };
}

export async function run() {
  const { columns, responded, y, folds } = simulate();
  const covariates = Object.fromEntries(columns.map((column, j) => [`x${j + 1}`, column]));
  const data = dataset({ ...covariates, y });
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "data.csv");
    await writeData(dataset({ ...covariates, responded, fold: [...folds] }), file);
    const setup = `data <- read.csv(${JSON.stringify(file)}); x <- as.matrix(data[1:${COLUMNS}])`;
    const glmnet = timeR(
      `library(glmnet); ${setup}`,
      'cv.glmnet(x, data$responded, family = "binomial", foldid = data$fold + 1)',
      3,
    );
    const fits = timeR(
      `${setup}; x <- cbind(1, x)`,
      `for (k in 1:${FITS}) glm.fit(x, data$responded, family = binomial())`,
    );
    const rows = [];
    for (const exhaustive of [true, false]) {
      const options = { family: "logistic", folds, exhaustive };
      const { cpu } = await time(() => crossValidateLasso(columns, responded, options));
      const work = `Cross-validated logistic lasso, ${exhaustive ? "whole path" : "as used"}`;
      rows.push(versus(work, cpu, "cv.glmnet", glmnet));
    }
    for (const [label, method] of [
      ["laplace", { use: "sparse-propensity" }],
      [
        "asymptotic",
        { use: "sparse-propensity", sampler: "asymptotic", spike: 1e-7, slab: 1e7, start: "full" },
      ],
      ["optimal", { use: "optimal-sparse-propensity" }],
    ]) {
      const { cpu } = await time(() => estimate(data, { estimand: "mean(y)", method }));
      rows.push(versus(`4,000 iterations, ${label}`, cpu, `${FITS} calls of glm.fit`, fits));
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
