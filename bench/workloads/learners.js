import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, writeData } from "../../build/index.js";
import { learnerOf } from "../../build/methods/learners.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "BART, Cubist and support vector regression";
export const method =
  "Each fits Friedman's function of five uniform predictors, with standard normal errors, and predicts as many new rows. Support vector regressions use e1071's defaults on the same data. BART has 50 trees and 1,250 sweeps; neither it nor Cubist has a peer among Debian's R packages.";

const SUPPORT_VECTORS = [
  [500, 10, "ν, Gaussian", { nu: 0.5 }, 'type = "nu-regression"'],
  [500, 10, "ε, Gaussian", {}, 'kernel = "radial"'],
  [500, 10, "ε, cubic", { kernel: "polynomial" }, 'kernel = "polynomial"'],
  [500, 10, "ε, linear", { kernel: "linear" }, 'kernel = "linear"'],
  [5000, 1, "ε, Gaussian", {}, 'kernel = "radial"'],
];

function simulate(rows) {
  const random = RandomStream.from("learners benchmark");
  const [columns, others] = [0, 1].map(() => [0, 1, 2, 3, 4].map(() => random.uniforms(rows)));
  const [a, b, c, d, e] = columns;
  const outcome = random
    .normals(rows)
    .map(
      (error, i) =>
        10 * Math.sin(Math.PI * a[i] * b[i]) +
        20 * (c[i] - 0.5) ** 2 +
        10 * d[i] +
        5 * e[i] +
        error,
    );
  const predictors = columns.map((values, j) => ({ name: `x${j + 1}`, values, levels: 0 }));
  return { training: { predictors, outcome, binary: false }, columns, others };
}

async function secondsPerFit(options, { training, others }, fits) {
  const learner = learnerOf(options);
  const { cpu } = await time(() => {
    for (let k = 0; k < fits; k++) learner.fit(training, RandomStream.from(k)).predict(others);
  });
  return cpu / fits;
}

async function besideE1071(file, [rows, fits, label, options, argument]) {
  const data = simulate(rows);
  const columns = [...data.columns, ...data.others, data.training.outcome];
  await writeData(dataset(Object.fromEntries(columns.map((x, j) => [`v${j}`, x]))), file);
  const theirs = timeR(
    `library(e1071); d <- unname(as.matrix(read.csv(${JSON.stringify(file)})))`,
    `for (k in 1:${fits}) predict(svm(d[, 1:5], d[, 11], fitted = FALSE, ${argument}), d[, 6:10])`,
  );
  const ours = await secondsPerFit({ learner: "support-vector", ...options }, data, fits);
  const work = `Support vectors (${label}), ${rows.toLocaleString("en")} × 5`;
  return versus(work, ours, "e1071", theirs / fits);
}

export async function run() {
  const rows = [];
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    for (const each of SUPPORT_VECTORS)
      rows.push(await besideE1071(join(folder, `${rows.length}.csv`), each));
  } finally {
    rmSync(folder, { recursive: true });
  }
  const numeric = simulate(500);
  const outcome = numeric.training.outcome.map((y) => +(y > 14));
  const binary = { ...numeric, training: { ...numeric.training, outcome, binary: true } };
  for (const [label, options, data, fits] of [
    ["BART", { learner: "bart" }, numeric, 2],
    ["BART, 0/1 outcome", { learner: "bart" }, binary, 2],
    ["Cubist, one set of rules", { learner: "cubist", committees: 1 }, numeric, 50],
    ["Cubist, five", { learner: "cubist" }, numeric, 10],
  ]) {
    const seconds = await secondsPerFit(options, data, fits);
    rows.push({ work: `${label}, 500 × 5`, lacuna: `${seconds.toPrecision(3)} s` });
  }
  return rows;
}
