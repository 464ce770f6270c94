import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, estimate, writeData } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { logit } from "../../build/numerics/special.js";
import { time, timeR, versus } from "../measure.js";

export const title = "Ordinal items";
export const method =
  "Two items of three levels and two covariates; half of the rows lack one item or both. R has no joint fractional imputation, so its figure is for a single pass of the EM algorithm that defines it: two weighted polr fits to the imputed rows. Lacuna's is for the converged fit, gamma and its linearised variance. Kendall's tau-b is of two continuous columns, and only Lacuna's figure includes a standard error.";

const ROWS = 10_000;
const EM_PASS = `polr(factor(r) ~ x1 + x2, long, weights = w)
  polr(factor(j) ~ x1 + x2 + factor(r), long, weights = w)`;
const EXPAND = `long <- merge(cbind(data, id = seq_len(nrow(data))), expand.grid(r = 1:3, j = 1:3))
  long <- subset(long, (is.na(y1) | y1 == r) & (is.na(y2) | y2 == j))
  long$w <- 1 / ave(long$id, long$id, FUN = length)`;

function incompleteItems() {
  const random = RandomStream.from("ordinal items benchmark");
  const item = (centre) => {
    const latent = centre + logit(random.uniform());
    return 1 + (latent > 0) + (latent > 1.5);
  };
  const rows = Array.from({ length: ROWS }, () => {
    const [x1, x2, pattern] = [random.normal(), random.normal(), random.uniform()];
    const y1 = item(0.8 * x1 + 0.5 * x2);
    const y2 = item(0.8 * x1 + 0.5 * x2 + 0.5 * (y1 - 1));
    return {
      x1,
      x2,
      y1: pattern < 0.3 ? null : y1,
      y2: pattern > 0.2 && pattern < 0.5 ? null : y2,
    };
  });
  return dataset(rows, { types: { y1: "ordinal", y2: "ordinal" } });
}

export async function run() {
  const data = incompleteItems();
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "data.csv");
    await writeData(data, file);
    const read = `library(MASS); data <- read.csv(${JSON.stringify(file)})`;
    const ours = async (estimand, method) =>
      (await time(() => estimate(data, { estimand, method, workers: 1 }))).cpu;
    return [
      versus(
        "Joint fractional imputation, 10,000 rows",
        await ours("gk_gamma(y1, y2)", "fractional-ordinal"),
        "one EM pass by polr",
        timeR(`${read}\n${EXPAND}`, `suppressWarnings({${EM_PASS}})`),
      ),
      versus(
        "Kendall's tau-b, 10,000 rows",
        await ours("tau_b(x1, x2)", "complete-case"),
        "cor",
        timeR(read, 'cor(data$x1, data$x2, method = "kendall")', 1),
      ),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
