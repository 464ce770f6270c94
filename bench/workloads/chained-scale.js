import { inFreshProcess } from "../measure.js";

export const title = "Chained equations on large data";
export const method =
  "`pmm` with 5 imputations and 5 iterations, on normal columns with correlation 0.5^|i−j| and 20% of cells missing. Each row is one run in a new process, timed in CPU seconds over all threads. Memory is the peak resident size of that process, which includes Node itself and the data.";

function measure(rows, workers) {
  const { result, peakMegabytes } = inFreshProcess(`
    const { impute } = await import("./build/index.js");
    const { correlatedData } = await import("./bench/correlated-data.js");
    const data = correlatedData(${rows}, 20);
    const before = process.cpuUsage();
    await impute(data, { method: { use: "chained", m: 5, iterations: 5 }, workers: ${workers} });
    const { user, system } = process.cpuUsage(before);
    globalThis.result = (user + system) / 1e6;`);
  const threads = workers === 1 ? "one thread" : `${workers} threads`;
  return {
    work: `${rows.toLocaleString("en")} × 20, ${threads}`,
    lacuna: `${result.toPrecision(3)} s, ${Math.round(peakMegabytes)} MB`,
    seconds: result,
    peakMegabytes,
  };
}

export function run() {
  const [small, large] = [measure(100_000, 1), measure(1_000_000, 1)];
  const growth = (key) => (large[key] / small[key]).toFixed(1);
  const ratio = `${growth("seconds")} times the time and ${growth("peakMegabytes")} times the memory for 10 times the rows`;
  return [small, { ...large, ratio }, measure(1_000_000, 2)].map(({ work, lacuna, ratio }) => ({
    work,
    lacuna,
    ratio,
  }));
}
