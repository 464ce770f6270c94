import { join } from "node:path";
import { impute } from "../../build/index.js";
import { loadStudy } from "../../build/runner/load-study.js";
import { generateReplicate } from "../../build/study/replicate.js";
import { ROOT, versus } from "../measure.js";

export const title = "D-vine and copula imputation";
export const method =
  "One run each, without warming up, on the first dataset at p = 0.5 of `studies/flierl-2025/moments.yaml`. The peers' times are not measured here: they are those that Flierl (2025) reports for R on one core of a 2.6 GHz Xeon E5-2690 v3, so the hardware differs, and the ratios are only a guide. The D-vine takes the thesis's procedure whole, which is a thousand regressions. CoImp draws by rejection, and its time is the thesis's median.";

const THESIS = { imputer: "d-vine", start: "nearest", margins: "kernel", fit_on: "all" };
const ONE_COPULA = { correlation: "exchangeable", margins: "kernel", ordinal: "binomial" };

async function seconds(data, method) {
  const start = process.cpuUsage();
  await impute(data, { method, workers: 1 });
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

export async function run() {
  const { study } = await loadStudy(join(ROOT, "studies/flierl-2025/moments.yaml"));
  const { observed } = generateReplicate(study.plan(2), 1);
  const vine = await seconds(observed, { use: "chained", ...THESIS, m: 10, iterations: 20 });
  return [
    {
      ...versus("`d-vine`, 500 × 5, m = 10, 20 iterations", vine, "", 150 * 60),
      peer: "About 150 minutes (the thesis's R code)",
    },
    versus(
      "`conditional-copula`, 500 × 5, m = 10",
      await seconds(observed, { use: "conditional-copula", ...ONE_COPULA, m: 10 }),
      "CoImp in the thesis",
      352,
    ),
  ];
}
