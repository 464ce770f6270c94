import { runStudy } from "../../build/index.js";
import { time, timeR, versus } from "../measure.js";

export const title = "A study of chained equations";
export const method =
  "Each of 200 replicates generates 200 rows, deletes one column's values at random given the other, imputes them 5 times by `pmm` with one iteration, and pools the mean; then bias and coverage are summarised. Lacuna runs it through `runStudy`. R runs a plain loop over `mice`, `with` and `pool`, without the overhead of a study package such as SimDesign. The study is so short that V8 takes many runs to finish compiling: the first row is the best of runs 6 to 25, and the second of runs 2 to 4.";

const study = {
  lacuna: 1,
  title: "Predictive mean matching",
  seed: 1,
  replications: 200,
  data: { size: 200, variables: { x: "normal(0, 1)", y: "1 + x + normal(0, 1)" } },
  missingness: { y: { observed: "expit(0.5 + x)" } },
  estimands: { mu: { of: "mean(y)", truth: 1 } },
  methods: { MI: { use: "chained", imputer: "pmm", m: 5, iterations: 1 } },
};

const inR = `
  results <- replicate(200, {
    x <- rnorm(200)
    y <- 1 + x + rnorm(200)
    y[runif(200) > plogis(0.5 + x)] <- NA
    imputed <- mice(data.frame(x, y), m = 5, maxit = 1, method = "pmm", printFlag = FALSE)
    pooled <- pool(with(imputed, lm(y ~ 1)))$pooled
    c(pooled$estimate - 1, qt(0.975, pooled$df) * sqrt(pooled$t))
  })
  c(mean(results[1, ]), mean(abs(results[1, ]) <= results[2, ]))`;

export async function run() {
  const work = () => runStudy(study, { workers: 1, onProgress: () => {} });
  const [early, compiled] = [await time(work), await time(work, 20)];
  const theirs = timeR("library(mice)", inR);
  return [
    versus("200 replicates, n = 200", compiled.cpu, "mice", theirs),
    versus("The same, while V8 is still compiling", early.cpu, "mice", theirs),
  ];
}
