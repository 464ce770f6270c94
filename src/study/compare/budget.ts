// Shares a budget of time among methods of very different cost.
import { InputError } from "../../numerics/errors.js";

/** Round numbers, so that small changes in timing seldom change the study. */
const REPLICATIONS = [30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000];
export const LEAST_REPLICATIONS = REPLICATIONS[0];

const UNITS: Readonly<Record<string, number>> = { "": 1, s: 1, m: 60, min: 60, h: 3600 };

/** A number of seconds, or text such as `90s`, `2m` or `1.5h`. */
export function budgetSeconds(budget: number | string): number {
  const [, amount, unit] = /^(\d*\.?\d+)\s*([a-z]*)$/.exec(String(budget).trim()) ?? [];
  const seconds = Number(amount) * (Object.hasOwn(UNITS, unit) ? UNITS[unit] : Number.NaN);
  if (seconds > 0) return seconds;
  throw new InputError(
    "option budget",
    `"${budget}" is not a time.`,
    "Write one such as 90s, 2m or 1h.",
  );
}

/**
 * Replications for methods that take `costs` seconds for each. Each gets the least number and an equal
 * share of the remaining time, which the cheapest may leave to the others. The costliest get 0 until
 * the rest fit.
 */
export function shareBudget(costs: readonly number[], seconds: number): number[] {
  const order = [...costs.keys()].sort((a, b) => costs[a] - costs[b]);
  const least = (ks: readonly number[]): number =>
    ks.reduce((sum, k) => sum + LEAST_REPLICATIONS * costs[k], 0);
  // No method may take half of everything just to reach the least.
  while (order.length > 1 && (least(order) > seconds || least(order.slice(-1)) > seconds / 2))
    order.pop();
  const counts = costs.map(() => 0);
  let left = seconds;
  for (const [place, k] of order.entries()) {
    const fair = least([k]) + (left - least(order.slice(place))) / (order.length - place);
    counts[k] = REPLICATIONS.findLast((count) => count * costs[k] <= fair) ?? LEAST_REPLICATIONS;
    left -= counts[k] * costs[k];
  }
  return counts;
}
