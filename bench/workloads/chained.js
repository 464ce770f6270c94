import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { impute, writeData } from "../../build/index.js";
import { correlatedData } from "../correlated-data.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Chained equations";
export const method =
  "Both read the same data: normal columns with correlation 0.5^|i−j|, and 20% of cells missing completely at random. Both make 5 imputations with 5 iterations, each column predicted by all the others. mice's `cart` also runs rpart's ten-fold cross-validation, whose result it does not use.";

const WORK = [
  { imputer: "pmm", inMice: "pmm", rows: 10_000, columns: 20 },
  { imputer: "normal", inMice: "norm", rows: 10_000, columns: 20 },
  { imputer: "cart", inMice: "cart", rows: 2000, columns: 6 },
];

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  const results = [];
  try {
    for (const { imputer, inMice, rows, columns } of WORK) {
      const data = correlatedData(rows, columns);
      const file = join(folder, `${imputer}.csv`);
      await writeData(data, file);
      const ours = await time(() =>
        impute(data, { method: { use: "chained", imputer, m: 5, iterations: 5 }, workers: 1 }),
      );
      const theirs = timeR(
        `library(mice); library(rpart); data <- read.csv(${JSON.stringify(file)})`,
        `mice(data, m = 5, maxit = 5, method = "${inMice}", printFlag = FALSE)`,
      );
      results.push(
        versus(
          `\`${imputer}\`, ${rows.toLocaleString("en")} × ${columns}`,
          ours.cpu,
          "mice",
          theirs,
        ),
      );
    }
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
