import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Replicate weights and hot decks";
export const method =
  "Both start from the same data in memory, and R's means and standard errors are checked against Lacuna's. `svymean` is timed on a design that is already built, whereas Lacuna's time includes reading and checking the design. In the later rows 30% of the values are missing, and the hot decks impute them within 10 cells.";

const [ROWS, REPLICATES] = [50_000, 80];

function sample() {
  const random = RandomStream.from("replicate weights benchmark");
  const w = random.uniforms(ROWS).map((u) => 50 + 100 * u);
  const y = random.normals(ROWS);
  const holed = y.map((value) => (random.uniform() < 0.3 ? Number.NaN : value));
  const replicates = Array.from({ length: REPLICATES }, (_, r) => [
    `rw${r + 1}`,
    w.map((weight) => weight * (random.uniform() < 0.5 ? 0.5 : 1.5)),
  ]);
  return { w, y, holed, cell: w.map((_, i) => i % 10), ...Object.fromEntries(replicates) };
}

export async function run() {
  const columns = sample();
  const data = dataset(columns);
  const design = { weights: "w", replicate_weights: "rw", replicate_scale: 4 / REPLICATES };
  const meanOf = (name, use) => estimate(data, { estimand: `mean(${name})`, method: use, design });
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  const size = `50,000 rows, ${REPLICATES} replicates`;
  try {
    const file = join(folder, "data.bin");
    writeFileSync(
      file,
      Buffer.concat(Object.values(columns).map(({ buffer }) => Buffer.from(buffer))),
    );
    const rows = [];
    for (const [name, work] of [
      ["y", `Mean, ${size}`],
      ["holed", "The same, of the complete cases"],
    ]) {
      const [ours] = (await meanOf(name, "complete-case")).estimates;
      const { cpu } = await time(() => meanOf(name, "complete-case"));
      const theirs = timeR(
        `library(survey)
        all <- matrix(readBin(${JSON.stringify(file)}, "double", ${ROWS * (REPLICATES + 4)}), ${ROWS})
        s <- svrepdesign(variables = data.frame(y = all[, 2], holed = all[, 3]), weights = all[, 1],
          repweights = all[, -(1:4)], type = "Fay", rho = 0.5, mse = TRUE)`,
        `fit <- svymean(~${name}, s, na.rm = ${name === "holed" ? "TRUE" : "FALSE"})
        stopifnot(abs(c(coef(fit) / ${ours.estimate}, SE(fit) / ${ours.se}) - 1) < 1e-8)`,
      );
      rows.push(versus(work, cpu, "survey", theirs));
    }
    for (const use of ["hot-deck", "adjusted-hot-deck"]) {
      const { cpu } = await time(() => meanOf("holed", { use, cells: "cell" }));
      rows.push({ work: `The same, by \`${use}\``, lacuna: `${cpu.toPrecision(3)} s` });
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
