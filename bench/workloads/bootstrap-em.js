import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, impute, writeData } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Bootstrap-EM imputation";
export const method =
  "Both read the same data: normal columns with correlation 0.5^|i−j|, and 20% of cells missing completely at random. Both run EM to their default tolerance of 0.0001.";

const [ROWS, COLUMNS] = [10_000, 20];

function incompleteData() {
  const random = RandomStream.from("bootstrap-em benchmark");
  let latest = Float64Array.from({ length: ROWS }, () => random.normal());
  const columns = Array.from({ length: COLUMNS }, (_, j) => {
    latest = latest.map((value) => 0.5 * value + Math.sqrt(0.75) * random.normal());
    return [`x${j + 1}`, latest.map((value) => (random.uniform() < 0.2 ? Number.NaN : value))];
  });
  return dataset(Object.fromEntries(columns));
}

export async function run() {
  const data = incompleteData();
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "data.csv");
    await writeData(data, file);
    const ours = await time(() =>
      impute(data, { method: { use: "bootstrap-em", m: 5 }, workers: 1 }),
    );
    const theirs = timeR(
      `library(Amelia); data <- read.csv(${JSON.stringify(file)})`,
      "stopifnot(amelia(data, m = 5, p2s = 0)$code == 1)",
    );
    return [versus("10,000 × 20, m = 5", ours.cpu, "Amelia", theirs)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
