import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, writeData } from "../../build/index.js";
import { fitAdditive } from "../../build/models/additive/additive-model.js";
import { kernelSums } from "../../build/models/kernel/kernel-sums.js";
import { plainGaussianRow, simdGaussianRow } from "../../build/numerics/gaussian-row.js";
import { RandomStream } from "../../build/numerics/random.js";
import { inFreshProcess, time, timeR, versus } from "../measure.js";

export const title = "Mass imputation";
export const method =
  "Two normal predictors and an outcome that is quadratic in both. The additive fits have ten cubic B-splines for each predictor on both sides, and include choosing the smoothness. Kernel sums are of one column, with a bandwidth of 0.3. Mass imputation estimates a mean and its linearised standard error, each learner in a process of its own whose peak memory is shown; the kernel's bandwidth is 0.1.";

const FITS = 10;

function sample(rows, name) {
  const random = RandomStream.from("integration benchmark", name);
  const [a, b] = [random.normals(rows), random.normals(rows)];
  const signal = a.map((x, i) => 0.5 * (x * x + b[i] * b[i]) + x - 1);
  const y = signal.map((mean) => mean + random.normal());
  return {
    a,
    b,
    y,
    z: signal.map((logOdds) => +(random.uniform() < 1 / (1 + Math.exp(-logOdds)))),
  };
}

async function additiveFits(file) {
  const data = sample(1000, "additive");
  await writeData(dataset(data), file);
  const predictors = ["a", "b"].map((name) => ({ name, values: data[name], levels: 0 }));
  const results = [];
  for (const [outcome, family, criterion, theirs] of [
    ["y", "gaussian", "gcv", "GCV.Cp"],
    ["y", "gaussian", "reml", "REML"],
    ["z", "binomial", "reml", "REML"],
  ]) {
    const training = { predictors, outcome: data[outcome], binary: family === "binomial" };
    const ours = await time(() => {
      for (let fit = 0; fit < FITS; fit++) fitAdditive(training, { basisSize: 10, criterion });
    }, 10);
    const call = `gam(${outcome} ~ s(a, bs = "bs", k = 10) + s(b, bs = "bs", k = 10), ${family}, d, method = "${theirs}")`;
    const setUp = `library(mgcv); d <- read.csv(${JSON.stringify(file)}); invisible(${call})`;
    const peer = timeR(setUp, `for (fit in 1:${FITS}) ${call}`);
    const label = `Additive model, 1,000 × 2, ${family}, ${criterion.toUpperCase()}`;
    results.push(versus(label, ours.cpu / FITS, "mgcv", peer / FITS));
  }
  return results;
}

async function sums() {
  const { a, b, y } = sample(2000, "kernel");
  const donors = { columns: [a, b], bandwidths: [0.3, 0.3] };
  const seconds = async (rowFor) => (await time(() => kernelSums(donors, [b, a], [y], rowFor))).cpu;
  const label = "Kernel sums, 2,000 points × 2,000 donors, SIMD";
  return versus(
    label,
    await seconds(simdGaussianRow),
    "our plain path",
    await seconds(plainGaussianRow),
  );
}

function atScale(options) {
  const { peakMegabytes, result } = inFreshProcess(`
    import { estimate } from "./build/index.js";
    import { RandomStream } from "./build/numerics/random.js";
    const sample = ${sample};
    const [{ a, b }, { z, ...data }] = [sample(100_000, "first"), sample(10_000, "second")];
    const method = { use: "mass-imputation", ...${JSON.stringify(options)} };
    const start = process.cpuUsage();
    await estimate({ a, b }, { estimand: "mean(y)", method, second: { data }, workers: 1 });
    const { user, system } = process.cpuUsage(start);
    globalThis.result = (user + system) / 1e6;`);
  return {
    work: `100,000 rows from 10,000 donors, ${options.learner}`,
    lacuna: `${result.toPrecision(3)} s, ${Math.round(peakMegabytes)} MB`,
  };
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    return [
      ...(await additiveFits(join(folder, "additive.csv"))),
      await sums(),
      atScale({ learner: "additive" }),
      atScale({ learner: "nearest-neighbour" }),
      atScale({ learner: "kernel", bandwidth: 0.1 }),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
