import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataset, writeData } from "../../build/index.js";
import { fitQuantiles, penaltyRows } from "../../build/models/quantile-regression/fit-quantiles.js";
import { differenceRows, splineBasis, splineDesign } from "../../build/models/splines/b-spline.js";
import { curvedPairs } from "../curved-pairs.js";
import { inFreshProcess, time, timeR, versus } from "../measure.js";

export const title = "Quantile regression and tilted imputation";
export const method =
  "The quantile fits are 70 levels of a cubic spline with 35 knots on 5,000 rows, without a penalty, since quantreg has no quadratic one. Our time includes building the design and R's does not. Methods of quantreg that fit one level at a time are timed on every seventh level, and multiplied by 7. Each estimator then runs once in a new process with its defaults, on data with about 30% of each column missing, for a mean and its standard error. Memory is that process's peak resident size, which includes Node itself.";

const [ROWS, KNOTS, LEVELS] = [5000, 35, 70];
const each = (call) => [`for (tau in taus[seq(4, ${LEVELS}, 7)]) ${call}`, 7];
const PEERS = {
  br: each("rq.fit.br(X, y, tau)"),
  fn: each("rq.fit.fnb(X, y, tau)"),
  pfn: each("rq.fit.pfn(X, y, tau)"),
  sfn: each("rq.fit.sfn(S, y, tau)"),
  qfnb: ["rq.fit.qfnb(X, y, taus)", 1],
  pfnb: ["rq.fit.pfnb(X, y, taus)", 1],
  ppro: ["rq.fit.ppro(X, y, taus)", 1],
};

const setUp = (file) => `library(quantreg); library(splines); options(warn = -1); set.seed(1)
  d <- read.csv(${JSON.stringify(file)}); y <- d$y; taus <- (1:${LEVELS} - 0.5) / ${LEVELS}
  X <- splineDesign(c(rep(min(d$x), 4), quantile(d$x, 1:${KNOTS} / ${KNOTS + 1}), rep(max(d$x), 4)), d$x)
  S <- as.matrix.csr(X)`;

function peerSeconds(file, [code, multiple]) {
  const guarded = `if (inherits(try(${code}, silent = TRUE), "try-error")) { cat("\\nNaN"); quit() }`;
  return multiple * timeR(setUp(file), guarded, 1);
}

async function quantileFits() {
  const { x, y } = curvedPairs(ROWS);
  const levels = Array.from({ length: LEVELS }, (_, j) => (j + 0.5) / LEVELS);
  const ours = await time(() => {
    const basis = splineBasis(x, { knots: KNOTS });
    const penalty = penaltyRows(differenceRows(basis, 2), 0);
    fitQuantiles({ design: splineDesign(basis, x), y, weights: x.map(() => 1), penalty }, levels);
  });
  const folder = mkdtempSync(join(tmpdir(), "lacuna-bench-"));
  try {
    const file = join(folder, "pairs.csv");
    await writeData(dataset({ x, y }), file);
    const work = `${LEVELS} quantile fits, 5,000 rows`;
    return Object.entries(PEERS).map(([name, peer]) => {
      const theirs = peerSeconds(file, peer);
      const row = versus(work, ours.cpu, `quantreg ${name}`, theirs);
      return Number.isNaN(theirs)
        ? { work, lacuna: row.lacuna, peer: `fails (quantreg ${name})` }
        : row;
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const ESTIMATORS = {
  "quantile-imputation": { use: "quantile-imputation" },
  "quantile-imputation with tilt 0": { use: "quantile-imputation", tilt: 0 },
  "tilted-regression": { use: "tilted-regression" },
  "tilted-kernel": { use: "tilted-kernel" },
};

function estimatorRow(label, rows) {
  const { result, peakMegabytes } = inFreshProcess(`
    import { estimate } from "./build/index.js";
    import { curvedPairs, deleted } from "./bench/curved-pairs.js";
    const data = deleted(curvedPairs(${rows}));
    const before = process.cpuUsage();
    await estimate(data, { estimand: "mean(y)", method: ${JSON.stringify(ESTIMATORS[label])}, workers: 1 });
    const { user, system } = process.cpuUsage(before);
    globalThis.result = (user + system) / 1e6;`);
  return {
    work: `${label}, ${rows.toLocaleString("en")} rows`,
    lacuna: `${result.toPrecision(3)} s, ${Math.round(peakMegabytes)} MB`,
  };
}

export async function run() {
  const estimators = Object.keys(ESTIMATORS).flatMap((label) =>
    [5000, 50_000].map((rows) => estimatorRow(label, rows)),
  );
  return [...(await quantileFits()), ...estimators];
}
