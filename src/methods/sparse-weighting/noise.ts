import type { RandomStream } from "../../numerics/random.js";

const BATCH = 8192;

/** A stream's normal draws, made in batches: a chain needs hundreds of thousands of them. */
export class Noise {
  readonly random: RandomStream;
  private batch: Float64Array = new Float64Array(0);
  private used = 0;

  constructor(random: RandomStream) {
    this.random = random;
  }

  fill(into: Float64Array): void {
    if (this.used + into.length > this.batch.length) {
      this.batch = this.random.normals(Math.max(BATCH, into.length));
      this.used = 0;
    }
    const { batch, used } = this;
    for (let j = 0; j < into.length; j++) into[j] = batch[used + j];
    this.used += into.length;
  }
}
