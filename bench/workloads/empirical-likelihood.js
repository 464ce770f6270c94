import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate } from "../../build/index.js";
import { DualSolver } from "../../build/models/empirical-likelihood/dual.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Empirical likelihood";
export const method =
  "R's `survey::calibrate` finds the pseudo empirical likelihood's weights when it is given the calibration function 1/(1 − u), and its mean is checked against Lacuna's. R is timed on a design that is already built. The dual problems start from zero.";

const [ROWS, SOLVES] = [100_000, 20_000];
const random = RandomStream.from("empirical likelihood benchmark");

async function survey() {
  const [a, b, c, noise] = [0, 1, 2, 3].map(() => random.normals(ROWS));
  const columns = {
    a,
    b,
    c,
    y: noise.map((e, i) => e + a[i] + b[i]),
    w: random.uniforms(ROWS).map((u) => 50 + 100 * u),
  };
  const data = dataset(columns);
  const fit = (interval) =>
    estimate(data, {
      estimand: "mean(y)",
      method: { use: "pseudo-empirical-likelihood", constraints: ["a - 0.02", "b", "c"], interval },
      design: { weights: "w" },
    });
  const [ours] = (await fit("wald")).estimates;
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "data.bin");
    writeFileSync(
      file,
      Buffer.concat(Object.values(columns).map(({ buffer }) => Buffer.from(buffer))),
    );
    const theirs = timeR(
      `library(survey)
      d <- setNames(data.frame(matrix(readBin(${JSON.stringify(file)}, "double", ${5 * ROWS}), ${ROWS})), c("a", "b", "c", "y", "w"))
      s <- svydesign(~1, weights = ~w, data = d)
      f <- make.calfun(function(u, bounds) 1 / (1 - u) - 1, function(u, bounds) 1 / (1 - u)^2, "likelihood")`,
      `fit <- svymean(~y, calibrate(s, ~a + b + c, sum(d$w) * c(1, 0.02, 0, 0), calfun = f))
      stopifnot(abs(coef(fit) - ${ours.estimate}) < 1e-6)`,
    );
    const wald = await time(() => fit("wald"));
    const ratio = await time(() => fit("likelihood-ratio"));
    return [
      versus("Pseudo likelihood mean, 100,000 rows, 3 constraints", wald.cpu, "survey", theirs),
      {
        work: "The same, with a likelihood-ratio interval",
        lacuna: `${ratio.cpu.toPrecision(3)} s`,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function run() {
  const rows = await survey();
  const solver = new DualSolver();
  for (const size of [1, 5]) {
    const problems = Array.from({ length: 50 }, () =>
      Array.from({ length: size }, () => random.normals(200)),
    );
    const { cpu } = await time(() => {
      for (let k = 0; k < SOLVES; k++) solver.solve(problems[k % problems.length]);
    });
    rows.push({
      work: `One dual problem, 200 × ${size}`,
      lacuna: `${((1e6 * cpu) / SOLVES).toPrecision(2)} µs`,
    });
  }
  return rows;
}
