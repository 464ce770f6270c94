import { execFileSync } from "node:child_process";
import { dataset, estimate } from "../../build/index.js";
import { blockedRows } from "../../build/models/mixture/blocked-rows.js";
import { MixtureEm } from "../../build/models/mixture/em.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, versus } from "../measure.js";

export const title = "Gaussian mixtures";
export const method =
  "Five columns from five normal clusters, fitted with five components and separate covariances. Both programs take 100 plain steps of EM on the same complete rows, on one thread, and scikit-learn's start is not timed. Incomplete data lack 20% of their cells, completely at random. A whole estimate of a mean includes the starts, the draws and a jackknife of 100 groups.";

const [COLUMNS, COMPONENTS, STEPS] = [5, 5, 100];

function clusters(rows, missing) {
  const random = RandomStream.from("mixture benchmark");
  const centres = random.normals(COLUMNS * COMPONENTS).map((z) => 2 * z);
  const common = random.normals(rows);
  return Array.from({ length: COLUMNS }, (_, j) =>
    common.map((z, i) => {
      const value = centres[j * COMPONENTS + (i % COMPONENTS)] + 0.6 * z + 0.8 * random.normal();
      return random.uniform() < missing ? Number.NaN : value;
    }),
  );
}

async function timeSteps(outcomes) {
  const ones = new Float64Array(outcomes[0].length).fill(1);
  const floors = outcomes.map(() => 1e-8);
  const constant = { regressors: [ones], gates: [ones], intercept: true };
  const rows = blockedRows({ outcomes, floors, categories: [], ...constant });
  const em = new MixtureEm(rows, { components: COMPONENTS, shared: false, penalty: 0 });
  const start = RandomStream.from("start").normals(COMPONENTS * rows.layout.size);
  const { cpu } = await time(() => {
    let parameters = start.map((z) => z / 4);
    for (let step = 0; step < STEPS; step++) parameters = em.step(parameters, ones);
  }, 2);
  return cpu;
}

function timeScikitLearn(columns) {
  const script = `
import json, sys, time, warnings
import numpy
from sklearn.mixture import GaussianMixture
warnings.simplefilter("ignore")
x = numpy.ascontiguousarray(numpy.array(json.load(sys.stdin)).T)
model = GaussianMixture(${COMPONENTS}, tol=0, max_iter=1, warm_start=True, random_state=1).fit(x)
model.max_iter = ${STEPS}
seconds = []
for _ in range(2):
    start = time.process_time()
    model.fit(x)
    seconds.append(time.process_time() - start)
    assert model.n_iter_ == ${STEPS}
print(min(seconds))`;
  const output = execFileSync("/usr/bin/python3", ["-c", script], {
    input: JSON.stringify(columns.map((column) => [...column])),
    encoding: "utf8",
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" },
  });
  return Number(output);
}

async function timeEstimate(columns) {
  const data = dataset(Object.fromEntries(columns.map((column, j) => [`x${j + 1}`, column])));
  const options = { components: COMPONENTS, covariance: "separate", m: 10 };
  const settings = { estimand: "mean(x1)", method: { use: "gaussian-mixture", ...options } };
  return (await time(() => estimate(data, settings), 1)).cpu;
}

export async function run() {
  const complete = clusters(5000, 0);
  const ours = await timeSteps(complete);
  const results = [
    versus("100 steps of EM, 5,000 complete rows", ours, "scikit-learn", timeScikitLearn(complete)),
  ];
  for (const [work, measure] of [
    ["100 steps of EM", timeSteps],
    ["A whole estimate, m = 10", timeEstimate],
  ]) {
    for (const rows of [5000, 50_000]) {
      const seconds = await measure(clusters(rows, 0.2));
      results.push({
        work: `${work}, ${rows.toLocaleString("en")} incomplete rows`,
        lacuna: `${seconds.toPrecision(3)} s`,
      });
    }
  }
  return results;
}
