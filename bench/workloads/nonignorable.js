import { inFreshProcess } from "../measure.js";

export const title = "Nonignorable nonresponse";
export const method =
  "A mean, with its standard error unless stated, from one covariate and one instrument, with a third of the outcomes missing. Each row is one run in a new process, in CPU seconds that include compiling. Memory is the peak resident size of that process, which includes Node itself and the data. At 50,000 rows, a matrix of respondents by nonrespondents would alone take 4,400 MB.";

const profile = { use: "profile-propensity", variance: "none" };
const CASES = [
  ["instrument-gmm", { use: "instrument-gmm" }],
  ["instrument-el", { use: "instrument-el" }],
  ["mean-score", { use: "mean-score" }],
  ["mean-score, GMM form", { use: "mean-score", form: "gmm" }],
  ["profile-propensity, no variance", profile],
  ["the same, imputation form", { ...profile, form: "imputation" }],
  ["the same, kernel outcome model", { ...profile, outcome_model: "kernel" }],
  ["profile-propensity, 20 resamples", { use: "profile-propensity", resamples: 20 }],
  ["ignorability-test, 19 resamples", { use: "ignorability-test", resamples: 19 }],
];

function measure(label, options, rows) {
  const settings = {
    estimand: options.use === "ignorability-test" ? "test" : "mean(y)",
    method: { ...options, instrument: "z", response: "x" },
    workers: 1,
  };
  const { result, peakMegabytes } = inFreshProcess(`
    const { dataset, estimate } = await import("./build/index.js");
    const { RandomStream } = await import("./build/numerics/random.js");
    const random = RandomStream.from("nonignorable benchmark");
    const [x, z] = [random.normals(${rows}), random.normals(${rows})];
    const y = x.map((value, i) => {
      const outcome = 0.5 * value + z[i] + random.normal();
      return random.uniform() < 1 / (1 + Math.exp(-0.8 - 0.3 * value - 0.5 * outcome)) ? outcome : NaN;
    });
    const data = dataset({ x, z, y });
    const before = process.cpuUsage();
    await estimate(data, ${JSON.stringify(settings)});
    const { user, system } = process.cpuUsage(before);
    globalThis.result = (user + system) / 1e6;`);
  return {
    work: `${label}, ${rows.toLocaleString("en")} rows`,
    lacuna: `${result.toPrecision(3)} s, ${Math.round(peakMegabytes)} MB`,
  };
}

export function run() {
  return CASES.flatMap(([label, options]) =>
    [5000, 50_000].map((rows) => measure(label, options, rows)),
  );
}
