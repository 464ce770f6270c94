import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate, writeData } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Logistic mixed models";
export const method =
  "Both read the same data and give estimates with standard errors. The crossed model has 20 sites, each with 10 × 10 pairings, and is fitted by the Laplace approximation. With one grouping, fractional imputation (m = 1,000) stands beside 25-point quadrature, which is more accurate but cannot fit crossed effects.";

const [SITES, SIDE] = [20, 10];

function pairings() {
  const random = RandomStream.from("likelihood benchmark");
  const rows = Array.from({ length: SITES * SIDE * SIDE }, (_, i) => i);
  const a = rows.map((i) => Math.floor(i / SIDE));
  const b = rows.map((i) => SIDE * Math.floor(i / SIDE ** 2) + (i % SIDE));
  const [x, u, v] = [rows.length, SITES * SIDE, SITES * SIDE].map((n) => random.normals(n));
  const y = rows.map((i) => +(random.uniform() < 1 / (1 + Math.exp(-x[i] - u[a[i]] - v[b[i]]))));
  return dataset({ a, b, x, y });
}

export async function run() {
  const data = pairings();
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "data.csv");
    await writeData(data, file);
    const setup = `library(lme4); data <- read.csv(${JSON.stringify(file)})`;
    const fit = (options) =>
      time(() =>
        estimate(data, {
          estimand: "parameter(model)",
          method: { outcome: "y", predictors: "x", interval: "wald", ...options },
        }),
      );
    const laplace = await fit({ use: "laplace", groups: ["a", "b"] });
    const imputed = await fit({
      use: "parametric-fractional",
      model: "logistic-mixed",
      groups: "a",
      m: 1000,
    });
    const glmer = (rest) => timeR(setup, `vcov(glmer(y ~ x + ${rest}))`);
    return [
      versus(
        "2,000 rows, crossed",
        laplace.cpu,
        "lme4",
        glmer("(1 | a) + (1 | b), data, binomial"),
      ),
      versus(
        "2,000 rows, one grouping",
        imputed.cpu,
        "lme4",
        glmer("(1 | a), data, binomial, nAGQ = 25"),
      ),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
