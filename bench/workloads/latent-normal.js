import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Dataset, impute, writeData } from "../../build/index.js";
import { correlatedData } from "../correlated-data.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Latent normal imputation";
export const method =
  "Each time is that of one sweep: a whole call, with its preparation, divided by chains × iterations. Both sides read the same data: normal columns with correlation 0.5^|i−j|, and 20% of cells missing completely at random. In the mixed data, three of the six columns are cut into 2, 3 and 4 levels. Lacuna runs 2 chains of its default 100 iterations, mice one of its default 5, and jomo one of 100.";

const SWEEPS = { m: 2, iterations: 100 };
const CUTS = { x2: [0], x4: [-0.5, 0.5], x6: [-1, 0, 1] };

function mixedData() {
  const columns = correlatedData(2000, 6).columns.map((column) => {
    const cuts = CUTS[column.name];
    if (!cuts) return column;
    const values = column.values.map((x) =>
      Number.isNaN(x) ? x : cuts.filter((c) => x > c).length,
    );
    const levels = ["a", "b", "c", "d"].slice(0, cuts.length + 1);
    return { ...column, type: cuts.length === 1 ? "binary" : "nominal", levels, values };
  });
  return new Dataset(columns);
}

async function perSweep(use, data) {
  const { cpu } = await time(() => impute(data, { method: { use, ...SWEEPS }, workers: 1 }), 2);
  return cpu / (SWEEPS.m * SWEEPS.iterations);
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  const inR = async (data, library, work) => {
    const file = join(folder, `${library}.csv`);
    await writeData(data, file);
    const read = `data <- read.csv(${JSON.stringify(file)}, na.strings = c("", "NA"), stringsAsFactors = TRUE)`;
    return timeR(`library(${library}); ${read}`, work);
  };
  try {
    const [large, mixed] = [correlatedData(10_000, 20), mixedData()];
    const pmm = 'mice(data, m = 1, maxit = 5, method = "pmm", printFlag = FALSE)';
    const jomo = "jomo(data, nburn = 100, nimp = 1, output = 0)";
    return [
      versus(
        "`gerbil`, 10,000 × 20",
        await perSweep("gerbil", large),
        "mice's `pmm`",
        (await inR(large, "mice", pmm)) / 5,
      ),
      versus(
        "`latent-normal`, 2,000 × 6, mixed",
        await perSweep("latent-normal", mixed),
        "jomo",
        (await inR(mixed, "jomo", jomo)) / 100,
      ),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
