// Deletion of an exact number of values, one after another, with chances proportional to weights.
import { InputError } from "../numerics/errors.js";
import { orderOf } from "../numerics/order.js";
import type { RandomStream } from "../numerics/random.js";

/** Beyond the log of any waiting time. */
const NEVER = 1000;

/**
 * `values` with `count` more of them missing. Each row waits an exponential time at the rate of its
 * weight, and the first to finish go: the same as drawing rows in turn without replacement.
 */
export function withoutCount(
  values: Float64Array,
  count: number,
  weights: Float64Array,
  random: RandomStream,
): Float64Array {
  const odd = weights.find((weight) => !(weight >= 0 && weight < Infinity));
  if (odd !== undefined)
    throw new InputError("weights", `A weight is ${odd}.`, "Make each finite and at least 0.");
  const times = random.uniforms(values.length);
  let eligible = 0;
  for (let i = 0; i < times.length; i++) {
    const open = weights[i] > 0 && !Number.isNaN(values[i]);
    times[i] = open ? Math.log(-Math.log(times[i])) - Math.log(weights[i]) : NEVER;
    eligible += +open;
  }
  if (count > eligible) {
    const reason = `${count} values are to be deleted, but only ${eligible} can be.`;
    throw new InputError("count", reason, "Lower the count, or give more rows a weight above 0.");
  }
  const result = values.slice();
  for (const row of orderOf(times).order.subarray(0, count)) result[row] = Number.NaN;
  return result;
}
