// The distributions from which values are imputed once, before any parameter is estimated.
import { z } from "zod";
import { InputError } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";

export const PROPOSALS = ["t", "normal"] as const;

export const ROW_DRAWS = 200;
/** The imputed values then stay within about a gigabyte. */
const MOST_DRAWS = 5e7;

export const drawsOption = z.int().min(2).max(1_000_000);

export function requireRoom(draws: number): void {
  if (draws <= MOST_DRAWS) return;
  const remedy = `Divide it by ${Math.ceil(draws / MOST_DRAWS)} at least.`;
  throw new InputError("option m", "So many imputed values would not fit in memory.", remedy);
}

/** How to impute: `m` values for each integral. */
export interface Sampling {
  readonly m: number;
  readonly proposal: (typeof PROPOSALS)[number];
  readonly random: RandomStream;
}

/** Draws with mean 0 and variance 1, each with 1 / (m h) for its density h. */
export interface StandardDraws {
  readonly values: Float64Array;
  readonly shares: Float64Array;
}

export const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/** The t distribution on 3 degrees of freedom with variance 1 has density 2 / (π (1 + x²)²). */
export function standardT(x: number): number {
  return 2 / (Math.PI * (1 + x * x) ** 2);
}

/** Its upper tail. */
export function standardTTail(x: number): number {
  return (Math.atan2(1, x) - x / (1 + x * x)) / Math.PI;
}

/** By the ratio of uniforms, whose region for this density is a disc. */
export function drawStandardT(random: RandomStream): number {
  for (;;) {
    const u = random.uniform();
    const v = random.uniform() - 0.5;
    if (u * u + v * v < u) return v / u;
  }
}

/** `m` draws for each of `count` integrals, end to end. */
export function standardDraws({ m, proposal, random }: Sampling, count: number): StandardDraws {
  const shares = new Float64Array(count * m);
  if (proposal === "normal") {
    const values = random.normals(shares.length);
    for (let k = 0; k < shares.length; k++)
      shares[k] = Math.exp(0.5 * values[k] * values[k] + LOG_ROOT_TWO_PI) / m;
    return { values, shares };
  }
  const values = new Float64Array(shares.length);
  const factor = Math.PI / (2 * m);
  for (let k = 0; k < shares.length; k++) {
    const x = drawStandardT(random);
    values[k] = x;
    shares[k] = factor * (1 + x * x) * (1 + x * x);
  }
  return { values, shares };
}
