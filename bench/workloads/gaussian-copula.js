import { Dataset, impute } from "../../build/index.js";
import { pnorm } from "../../build/numerics/normal.js";
import { RandomStream } from "../../build/numerics/random.js";
import { dot, scaled } from "../../build/numerics/vectors.js";

export const title = "The Gaussian copula";
export const method =
  "The design of Table 1 of Christoffersen et al. (2021): 20 exponential, 20 binary and 20 ordinal columns with a Wishart correlation matrix, and 30% of cells missing. One fit and one prediction of each hole, timed once on one thread. The paper's figures are elapsed times on other hardware (a Core i7-8750H laptop), and it used 500 to 10,000 points for a row where we use 64 to 512, so the work differs; the relative error of the correlation matrix shows what each achieves, the paper's as a mean of 100 datasets.";

const [ROWS, COLUMNS] = [10_000, 60];
const KINDS = [
  { type: "continuous", of: (z) => -Math.log(pnorm(-z)) },
  { type: "binary", levels: [0, 1], of: (z) => +(z > 0) },
  { type: "ordinal", levels: [1, 2, 3, 4, 5], of: (z) => Math.min(4, Math.floor(5 * pnorm(z))) },
];

function generate() {
  const random = RandomStream.from("gaussian-copula benchmark");
  const loadings = Array.from({ length: COLUMNS }, () => random.normals(COLUMNS)).map((row) =>
    scaled(row, 1 / Math.sqrt(dot(row, row))),
  );
  const normals = Array.from({ length: ROWS }, () => random.normals(COLUMNS));
  const columns = loadings.map((row, j) => {
    const { of, ...kind } = KINDS[Math.floor((3 * j) / COLUMNS)];
    const values = Float64Array.from(normals, (own) =>
      random.uniform() < 0.3 ? Number.NaN : of(dot(row, own)),
    );
    return { name: `x${j + 1}`, ...kind, values };
  });
  return {
    data: new Dataset(columns),
    truth: loadings.flatMap((a) => loadings.map((b) => dot(a, b))),
  };
}

export async function run() {
  const { data, truth } = generate();
  const measure = async (work, options, peer) => {
    const start = process.cpuUsage();
    const { details } = await impute(data, { method: { ...options, ridge: 0 }, workers: 1 });
    const { user, system } = process.cpuUsage(start);
    const gaps = details.covariance.flat().map((entry, k) => entry - truth[k]);
    const error = Math.sqrt(dot(gaps, gaps) / dot(truth, truth));
    const lacuna = `${((user + system) / 1e6).toPrecision(3)} s, error ${error.toFixed(3)}`;
    return { work, lacuna, peer, ratio: "hardware differs" };
  };
  return [
    await measure(
      "gaussian-copula, 10,000 × 60",
      { use: "gaussian-copula", point: "mode", margins: "observed" },
      "184 s, error 0.081 (the paper: C++, four threads)",
    ),
    await measure(
      "approximate-copula, 10,000 × 60",
      { use: "approximate-copula" },
      "412 s, error 0.117 (the paper: R, one thread)",
    ),
  ];
}
