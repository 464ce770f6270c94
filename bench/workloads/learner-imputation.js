import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate, impute, writeData } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Imputation by learners";
export const method =
  "Both read the same 1,000 rows of five normal predictors and a curved outcome, of which 40% is missing. A single imputation has 200 bootstrap resamples, each refitted and predicted, which R does in a plain loop. Chained forests have 10 trees, 5 imputations and 5 iterations.";

const [ROWS, RESAMPLES] = [1000, 200];
const SINGLE = [
  [
    "a tree",
    { learner: "cart" },
    "rpart",
    "rpart::rpart(y ~ ., b, minbucket = 5, cp = 1e-4, xval = 0, maxcompete = 0, maxsurrogate = 0)",
  ],
  [
    "regression splines",
    { learner: "regression-splines" },
    "lm",
    `lm(y ~ ${[1, 2, 3, 4, 5].map((j) => `splines::bs(x${j}, df = 8)`).join(" + ")}, b)`,
  ],
];

function simulate() {
  const random = RandomStream.from("learner imputation benchmark");
  const columns = [1, 2, 3, 4, 5].map((j) => [`x${j}`, random.normals(ROWS)]);
  const [a, b, c] = columns.map(([, values]) => values);
  const y = a.map((x, i) =>
    random.uniform() < 0.4 ? Number.NaN : x * x + b[i] * c[i] + random.normal(),
  );
  return dataset({ ...Object.fromEntries(columns), y });
}

export async function run() {
  const data = simulate();
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "data.csv");
    await writeData(data, file);
    const setup = `d <- read.csv(${JSON.stringify(file)})`;
    const rows = [];
    for (const [label, options, peer, fit] of SINGLE) {
      const theirs = timeR(
        setup,
        `for (k in 1:${RESAMPLES}) { b <- d[sample(${ROWS}, replace = TRUE), ]; suppressWarnings(predict(${fit}, b[is.na(b$y), ])) }`,
      );
      const own = { use: "learner-imputation", noise: "none", variance: "bootstrap", ...options };
      const { cpu } = await time(() => estimate(data, { estimand: "mean(y)", method: own }));
      rows.push(versus(`Bootstrap of ${label}`, cpu, peer, theirs));
    }
    const mice = timeR(
      `library(mice); library(ranger); ${setup}`,
      'mice(d, method = "rf", printFlag = FALSE, num.threads = 1)',
    );
    const chained = { use: "chained", imputer: "forest", iterations: 5 };
    const { cpu } = await time(() => impute(data, { method: chained, workers: 1 }));
    return [...rows, versus("Chained forests", cpu, "mice", mice)];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
