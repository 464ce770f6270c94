import { dataset } from "../../build/index.js";
import { RandomStream } from "../../build/numerics/random.js";
import { inFreshProcess } from "../measure.js";

export const title = "Voluntary samples";
export const method =
  "A mean with its standard error, where selection depends on four normal covariates and the outcome; the adjustments also use one known mean. Rows are the volunteers, or the units in either sample. Each size and estimator has a process of its own, and memory is its peak resident size, which includes Node itself and the data.";

/** Draws units until `rows` are in the first sample, or with `union` in either. */
export function volunteers(rows, union) {
  const random = RandomStream.from("voluntary benchmark");
  const joins = (odds) => +(random.uniform() < 1 / (1 + Math.exp(-odds)));
  const names = ["x1", "x2", "x3", "x4", "y", "later", "in_sample", "in_second_sample"];
  const columns = names.map(() => new Float64Array(rows));
  let size = 0;
  for (let row = 0; row < rows; size++) {
    const xs = random.normals(4);
    const score = 0.2 * (xs[0] + xs[1] + xs[2] + xs[3]);
    const y = score + random.normal();
    const later = 0.8 * y + 0.6 * random.normal();
    const [first, second] = [joins(score + 0.5 * y - 1.5), joins(score + 0.4 * y - 1)];
    if (!first && !(union && second)) continue;
    const again = joins(score + 0.5 * later + 0.5) ? later : Number.NaN;
    for (const [j, value] of [...xs, y, again, first, second].entries()) columns[j][row] = value;
    row++;
  }
  return { data: dataset(Object.fromEntries(names.map((name, j) => [name, columns[j]]))), size };
}

function measure(use, adjustment, rows) {
  const union = use === "capture-recapture";
  const options = {
    use,
    response: "x1 + x2 + x3 + x4 + y",
    adjustment,
    means: adjustment === "none" ? {} : { x1: 0 },
  };
  const { result, peakMegabytes } = inFreshProcess(`
    const { estimate } = await import("./build/index.js");
    const { time } = await import("./bench/measure.js");
    const { volunteers } = await import("./bench/workloads/voluntary.js");
    const { data, size } = volunteers(${rows}, ${union});
    const own = ${union} ? {} : { repeated: { y: "later" }, population_size: size };
    const settings = { estimand: "mean(${union ? "y" : "later"})", method: { ...${JSON.stringify(options)}, ...own } };
    globalThis.result = (await time(() => estimate(data, settings))).cpu;`);
  return {
    work: `\`${use}\`, adjustment \`${adjustment}\`, ${rows.toLocaleString("en")} rows`,
    lacuna: `${result.toPrecision(3)} s, ${Math.round(peakMegabytes)} MB`,
  };
}

export function run() {
  return ["recontact-propensity", "capture-recapture"].flatMap((use) =>
    ["none", "regression", "optimal"].flatMap((adjustment) =>
      [5000, 50_000].map((rows) => measure(use, adjustment, rows)),
    ),
  );
}
