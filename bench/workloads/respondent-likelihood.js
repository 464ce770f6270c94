import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate, writeData } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Kernel imputation and respondent empirical likelihood";
export const method =
  "The data have one normal covariate and an outcome with 38% missing at random. The peer is plain R written for this comparison, since Debian packages neither method. For the bootstrap both redraw 20 donors for each recipient from a kept kernel matrix, and take the mean's likelihood ratio in every resample; R stops at the cut-off, and we go on to the interval. For the weights both fit a logistic response model and solve the dual by Newton's method; only we compute a standard error.";

function sample(rows) {
  const random = RandomStream.from("respondent likelihood benchmark");
  const x = random.normals(rows);
  const y = x.map((value) =>
    random.uniform() < 1 / (1 + Math.exp(-0.6 - value)) ? value + random.normal() : Number.NaN,
  );
  return dataset({ x, y });
}

const setUp = (
  file,
) => `d <- read.csv(${JSON.stringify(file)}); x <- d$x; y <- d$y; r <- !is.na(y); n <- length(x)
  tilt <- function(g) {
    l <- 0
    repeat {
      q <- g / (1 + l * g); s <- sum(q) / sum(q * q)
      while (any(1 + (l + s) * g <= 0)) s <- s / 2
      l <- l + s
      if (abs(s) < 1e-8) return(1 + l * g)
    }
  }`;

const BOOTSTRAP = `K <- dnorm(outer(x, x, "-") / 0.25)
  filled <- function(i) {
    donors <- i[r[i]]
    c(y[donors], vapply(i[!r[i]], function(j) mean(y[donors][sample.int(length(donors), 20, TRUE, K[donors, j])]), 0))
  }
  centre <- mean(filled(1:n))
  quantile(replicate(1000, 2 * sum(log(tilt(filled(sample.int(n, n, TRUE)) - centre)))), 0.95)`;
const WEIGHTS = `p <- glm.fit(cbind(1, x), r, family = binomial())$fitted.values[r]
  weighted.mean(y[r], 1 / (p * tilt((x[r] - mean(x)) / p)))`;

const CASES = [
  [
    "200 rows, 1,000 imputed resamples",
    200,
    { use: "kernel-imputation", bandwidth: 0.25, interval: "bootstrap" },
    BOOTSTRAP,
  ],
  ["200,000 rows, respondent weights", 200_000, { use: "respondent-el" }, WEIGHTS],
];

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  const results = [];
  try {
    for (const [label, rows, choice, code] of CASES) {
      const [data, file] = [sample(rows), join(folder, `${rows}.csv`)];
      await writeData(data, file);
      const ours = await time(() =>
        estimate(data, { estimand: "mean(y)", method: choice, workers: 1 }),
      );
      results.push(versus(label, ours.cpu, "plain R", timeR(setUp(file), code)));
    }
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
