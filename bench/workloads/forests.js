import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, writeData } from "../../build/index.js";
import { pklm } from "../../build/methods/mcar/pklm.js";
import { fitForest } from "../../build/models/tree/forest.js";
import { presort } from "../../build/models/tree/grow-tree.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Forests and the PKLM test";
export const method =
  "One thread each, on normal columns with correlation 0.5^|i − j|. The regression forests try 2 of 5 features and do not split nodes of 5 rows. PKLM runs on 500 × 10 with 10% of cells missing, 100 projections of 200 trees and 30 permutations; its time is the whole test's, and ranger's is only that of fitting probability forests to the same 100 projections.";

function correlated(random, count) {
  const columns = [random.normals(500)];
  while (columns.length < count)
    columns.push(columns.at(-1).map((x) => 0.5 * x + Math.sqrt(0.75) * random.normal()));
  return columns;
}

const named = (columns) => dataset(Object.fromEntries(columns.map((x, j) => [`x${j + 1}`, x])));

async function regression(file, random) {
  const columns = correlated(random, 6);
  await writeData(named(columns), file);
  const { cpu } = await time(() => {
    const features = columns.slice(1).map((values) => presort({ values, levels: 0 }));
    fitForest(features, { y: columns[0], classes: 0 }, { trees: 1000, minNode: 5 }, random);
  });
  const peer = timeR(
    `library(ranger); data <- read.csv(${JSON.stringify(file)})`,
    "ranger(x = data[-1], y = data$x1, num.trees = 1000, oob.error = FALSE, num.threads = 1)",
    3,
  );
  return versus("1,000 regression trees, 500 × 5", cpu, "ranger", peer);
}

/** The projections that the test draws, seen as it hands them to its executor. */
async function projectionsOf(data, settings) {
  const seen = [];
  const map = async (task, inputs) => {
    seen.push(...inputs.flatMap(({ projections }) => projections));
    return inputs.map((input) => task.run(input));
  };
  const context = {
    random: RandomStream.from(1),
    executor: { workers: 1, map },
    targets: data.names,
  };
  const run = () => pklm.run(data, pklm.options.parse(settings), context);
  await run();
  return [seen.slice(), run];
}

async function mcarTest(file, random) {
  const holed = (x) => (random.uniform() < 0.1 ? Number.NaN : x);
  const data = named(correlated(random, 10).map((column) => column.map(holed)));
  await writeData(data, file);
  const [projections, run] = await projectionsOf(data, { permutations: 30 });
  const columns = projections.map(({ labelled, predictors }) => [...labelled, ...predictors]);
  writeFileSync(`${file}.json`, JSON.stringify(columns));
  const { cpu } = await time(run);
  const peer = timeR(
    `library(ranger); data <- read.csv(${JSON.stringify(file)})
     sets <- lapply(jsonlite::fromJSON(${JSON.stringify(`${file}.json`)}, simplifyMatrix = FALSE), function(j) {
       rows <- complete.cases(data[j[-1] + 1])
       list(x = data[rows, j[-1] + 1, drop = FALSE], y = factor(is.na(data[rows, j[1] + 1])))
     })`,
    "for (set in sets) ranger(x = set$x, y = set$y, probability = TRUE, num.trees = 200, mtry = ncol(set$x), min.node.size = 10, oob.error = FALSE, num.threads = 1)",
  );
  return versus("The PKLM test", cpu, "ranger, forests alone", peer);
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  const random = RandomStream.from("forests benchmark");
  try {
    const file = join(folder, "data.csv");
    return [await regression(file, random), await mcarTest(file, random)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
