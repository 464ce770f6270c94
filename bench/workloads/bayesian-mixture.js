import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Dataset, impute, writeData } from "../../build/index.js";
import { drawPolyaGamma } from "../../build/numerics/polya-gamma.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Bayesian mixture imputation";
export const method =
  "1,000 rows of two predictors and two outcomes, each of which switches between two planes and is a quarter missing. One chain of 2,000 sweeps offers seven components. Debian's R has no such sampler, so the yardstick is mice's flexible imputer, five imputations by random forest, on the same data; for Pólya-gamma draws it is as many gamma draws.";

const [ROWS, DRAWS] = [1000, 1_000_000];

function simulate(mixed) {
  const random = RandomStream.from("bayesian mixture benchmark");
  const [x1, x2] = [random.normals(ROWS), random.normals(ROWS)];
  const outcome = (own, other, observe) =>
    own.map((x, i) => {
      const high = 2 * x + other[i] + random.normal() > 0.5;
      const value = (high ? 4 + x + other[i] : 0.5 * x - other[i]) + random.normal();
      return random.uniform() < 0.25 ? Number.NaN : mixed ? observe(value) : value;
    });
  const y1 = outcome(x1, x2, (value) => +(value > 1));
  const y2 = outcome(x2, x1, (value) => Math.max(0, Math.ceil(value + 3)));
  return new Dataset([
    { name: "x1", type: "continuous", values: x1 },
    { name: "x2", type: "continuous", values: x2 },
    {
      name: "y1",
      values: y1,
      ...(mixed ? { type: "binary", levels: [0, 1] } : { type: "continuous" }),
    },
    { name: "y2", type: mixed ? "count" : "continuous", values: y2 },
  ]);
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const rows = [];
    for (const mixed of [false, true]) {
      const data = simulate(mixed);
      const file = join(folder, `${mixed}.csv`);
      await writeData(data, file);
      const setup = `library(mice); library(ranger); data <- read.csv(${JSON.stringify(file)})
        ${mixed ? "data$y1 <- factor(data$y1)" : ""}`;
      const forest = timeR(setup, 'mice(data, method = "rf", printFlag = FALSE)', 1);
      const method = { use: "bayesian-mixture", components: 7, chains: 1, draws: 1500 };
      const { cpu } = await time(() => impute(data, { method, workers: 1 }), 2);
      const work = `2,000 sweeps, ${mixed ? "a binary and a count outcome" : "continuous outcomes"}`;
      rows.push(versus(work, cpu, "mice rf", forest));
    }
    const random = RandomStream.from("tilts");
    const [tilts, into] = [random.normals(DRAWS).map((z) => 5 * z), new Float64Array(DRAWS)];
    const { cpu } = await time(() => drawPolyaGamma(random, tilts, into));
    return [
      ...rows,
      versus("A million Pólya-gamma draws", cpu, "rgamma", timeR("", `rgamma(${DRAWS}, 1.5)`)),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
