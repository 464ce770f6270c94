import { RandomStream } from "../../../src/numerics/random.js";
import { expit } from "../../../src/numerics/special.js";

/** Response depends on x1 and the outcome on x2; the other covariates are noise. */
export function simulate(rows, covariates, seed = 1) {
  const random = RandomStream.from("sparse", seed);
  const x = Object.fromEntries(
    Array.from({ length: covariates }, (_, j) => [`x${j + 1}`, random.normals(rows)]),
  );
  const y = x.x2.map((value, i) =>
    random.uniform() < expit(1 + x.x1[i]) ? 10 + 2 * value + random.normal() : Number.NaN,
  );
  return { ...x, y };
}
