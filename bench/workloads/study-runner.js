import { runStudy } from "../../build/index.js";
import { inFreshProcess, time, timeR, versus } from "../measure.js";

export const title = "The study runner";
export const method =
  "Each replicate generates 500 rows, deletes values at random given a covariate, fits a logistic response model and takes the weighted mean. Lacuna runs it through `runStudy`, with standard errors and all metrics; R runs a plain loop over `glm.fit`, for the estimate alone. Threads are compared by the clock, once they have started. Memory is the peak of a process of its own, and the estimates take 56 bytes a replicate. ";

const study = {
  replications: 2000,
  data: { size: 500, variables: { x: "normal(0, 1)", y: "1 + x + normal(0, 1)" } },
  missingness: { y: { observed: "expit(0.5 + x)" } },
  estimands: { mu: { of: "mean(y)", truth: 1 } },
  methods: { IPW: { use: "propensity", response: "x" } },
};

const inR = `
  estimates <- numeric(2000)
  for (r in 1:2000) {
    x <- rnorm(500)
    y <- 1 + x + rnorm(500)
    observed <- runif(500) < plogis(0.5 + x)
    p <- glm.fit(cbind(1, x), observed, family = binomial())$fitted.values
    estimates[r] <- sum(observed * y / p) / sum(observed / p)
  }`;

const milliseconds = ({ wall }) => `${Math.round(1000 * wall)} ms`;

function peakMemory(replications) {
  const { peakMegabytes } = inFreshProcess(`
    const { runStudy } = await import("./build/index.js");
    await runStudy(${JSON.stringify(study)}, { workers: 1, replications: ${replications} });`);
  return {
    work: `Memory, ${replications.toLocaleString("en-US")} replicates`,
    lacuna: `${Math.round(peakMegabytes)} MB`,
  };
}

export async function run() {
  const long = (workers) => time(() => runStudy(study, { workers, replications: 20_000 }));
  const [one, two] = [await long(1), await long(2)];
  const ours = await time(() => runStudy(study, { workers: 1 }));
  return [
    versus("2,000 replicates", ours.cpu, "R", timeR("", inR)),
    {
      work: "20,000 replicates, two threads",
      lacuna: milliseconds(two),
      peer: `${milliseconds(one)} (one thread)`,
      ratio: `${(one.wall / two.wall).toFixed(2)} times faster`,
    },
    peakMemory(10_000),
    peakMemory(100_000),
  ];
}
