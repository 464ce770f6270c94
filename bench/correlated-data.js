import { Dataset } from "../build/index.js";
import { RandomStream } from "../build/numerics/random.js";

/** Normal columns with correlation 0.5^|i−j|, and 20% of cells missing completely at random. */
export function correlatedData(rows, columns) {
  const random = RandomStream.from("correlated data", rows, columns);
  const latest = new Float64Array(rows).map(() => random.normal());
  const column = (_, j) => {
    const values = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      latest[i] = 0.5 * latest[i] + Math.sqrt(0.75) * random.normal();
      values[i] = random.uniform() < 0.2 ? Number.NaN : latest[i];
    }
    return { name: `x${j + 1}`, type: "continuous", values };
  };
  return new Dataset(Array.from({ length: columns }, column));
}
