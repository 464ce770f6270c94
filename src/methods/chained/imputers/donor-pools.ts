import type { RandomStream } from "../../../numerics/random.js";

/**
 * Draws from pools of interchangeable donors, each a range of positions, by the approximate
 * Bayesian bootstrap (Rubin and Schenker 1986): from a resample of the pool, not the pool itself,
 * so that imputations carry the uncertainty about its distribution. One instance is one resample.
 */
export class DonorPools {
  private readonly random: RandomStream;
  /** One more than the donor at each position of the resample; 0 until it is first needed. */
  private readonly resample: Int32Array;

  constructor(donors: number, random: RandomStream) {
    this.random = random;
    this.resample = new Int32Array(donors);
  }

  /** A position from `start` up to, but not including, `end`. */
  draw(start: number, end: number): number {
    const slot = start + this.random.index(end - start);
    this.resample[slot] ||= 1 + start + this.random.index(end - start);
    return this.resample[slot] - 1;
  }
}
