import { inFreshProcess } from "../measure.js";

export const title = "Fractional hot deck with its jackknife";
export const method =
  "Five donors in 20 cells, with 30% of one column missing, in a sample of 500 clusters from 50 strata. The fractions are adjusted afresh in each of the 500 replicates. Each row is one run in a new process, in CPU seconds. Memory is the peak resident size of that process, which includes Node itself and the data.";

const ESTIMATE = 'await estimate(data, { ...settings, estimand: "mean(y)" });';
const RELEASE = `
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    await writeData(await impute(data, settings), join(folder, "released.csv"));
  } finally {
    rmSync(folder, { recursive: true });
  }`;

function measure(rows, work) {
  const { result, peakMegabytes } = inFreshProcess(`
    import { mkdtempSync, rmSync } from "node:fs";
    import { tmpdir } from "node:os";
    import { join } from "node:path";
    import { estimate, impute, writeData } from "./build/index.js";
    import { clusteredSurvey, DESIGN } from "./bench/clustered-survey.js";
    const data = clusteredSurvey(${rows});
    const settings = { method: { use: "fractional-hot-deck", cells: "cell" }, design: DESIGN, workers: 1 };
    const before = process.cpuUsage();
    ${work}
    const { user, system } = process.cpuUsage(before);
    globalThis.result = (user + system) / 1e6;`);
  return { seconds: result, megabytes: peakMegabytes };
}

function rowsFor(task, rows, work) {
  const [small, large] = [measure(rows / 10, work), measure(rows, work)];
  const cost = ({ seconds, megabytes }) =>
    `${seconds.toPrecision(3)} s, ${Math.round(megabytes)} MB`;
  const growth = (key) => (large[key] / small[key]).toFixed(1);
  const ratio = `${growth("seconds")} times the time and ${growth("megabytes")} times the memory for 10 times the rows`;
  return [
    { work: `${task}, ${(rows / 10).toLocaleString("en")} rows`, lacuna: cost(small) },
    { work: `${task}, ${rows.toLocaleString("en")} rows`, lacuna: cost(large), ratio },
  ];
}

export function run() {
  return [
    ...rowsFor("A mean and its standard error", 100_000, ESTIMATE),
    ...rowsFor("The released CSV file", 40_000, RELEASE),
  ];
}
