// The latent values of one chain, and the Gibbs pass that redraws them (the I step).
import { ConditionalDraws } from "../../numerics/conditional-draws.js";
import { crossProduct } from "../../numerics/cross-product.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import { wideCrossVector } from "../../numerics/wide-products.js";
import type { Reading } from "./coding.js";
import type { Latent } from "./latents.js";

/** With this many given columns to each latent one, it pays to keep their own products. */
const MOSTLY_GIVEN = 8;

/** Raises `z` to `other` where that is larger, in some of the rows. */
function raise(
  z: Float64Array,
  other: Float64Array,
  rows: Int32Array,
  from: number,
  to: number,
): void {
  // Arithmetic in place of a branch, which the processor would mispredict half of the time.
  for (let k = from; k < to; k++) {
    const gap = other[rows[k]] - z[rows[k]];
    z[rows[k]] += (gap + Math.abs(gap)) / 2;
  }
}

/** The least of `sign` × z in some of the rows. */
function least(sign: number, z: Float64Array, rows: Int32Array, from: number, to: number): number {
  let found = Infinity;
  for (let k = from; k < to; k++) if (sign * z[rows[k]] < found) found = sign * z[rows[k]];
  return found;
}

export class LatentState implements Reading {
  readonly latents: readonly Latent[];
  readonly z: readonly Float64Array[];
  readonly cuts: Float64Array[];
  readonly scales: Float64Array;
  readonly rowCount: number;
  /** The intercept and covariates, which come before the latent variables in every matrix. */
  readonly given: number;
  readonly width: number;
  readonly random: RandomStream;
  private readonly draws: ConditionalDraws;
  private givenProducts: Float64Array | undefined;

  /** Starts from standard normal draws within what is known, as Robbins (2020) does. */
  constructor(
    latents: readonly Latent[],
    covariates: readonly Float64Array[],
    random: RandomStream,
  ) {
    this.latents = latents;
    this.random = random;
    this.rowCount = latents[0].values.length;
    this.given = 1 + covariates.length;
    this.width = this.given + latents.length;
    const lists = [
      ...Array(this.given).fill(new Int32Array(0)),
      ...latents.map(({ rows }) => rows),
    ];
    this.draws = new ConditionalDraws(this.rowCount, lists, random);
    const { columns } = this.draws;
    columns[0].fill(1);
    for (const [v, values] of covariates.entries()) columns[v + 1].set(values);
    this.z = columns.slice(this.given);
    this.cuts = latents.map(({ cuts }) => cuts.slice());
    this.scales = filled(latents.length, 1);
    for (const [j, { kind, values }] of latents.entries()) {
      if (kind === "exact") this.z[j].set(values);
      this.draw(j, kind === "rank" ? "cut" : kind);
    }
  }

  /** The cross-products of the intercept, the covariates and the latent variables. */
  products(): Float64Array {
    const { given, width } = this;
    const { columns } = this.draws;
    if (given < MOSTLY_GIVEN * this.z.length) return crossProduct(columns);
    this.givenProducts ??= crossProduct(columns);
    const products = this.givenProducts.slice();
    for (let v = given; v < width; v++) {
      const row = wideCrossVector(columns, columns[v]);
      for (let w = 0; w < width; w++) products[v * width + w] = products[w * width + v] = row[w];
    }
    return products;
  }

  /**
   * Redraws each latent variable given all the others. Row j of `precision`, times a row of the
   * variables, is minus the derivative of that row's log density by latent variable j.
   */
  redraw(precision: Float64Array): void {
    const { given, width, draws } = this;
    for (let j = 0; j < this.latents.length; j++) {
      const { rows, kind } = this.latents[j];
      if (rows.length === 0) continue;
      const sd = 1 / Math.sqrt(precision[j * width + given + j]);
      for (let v = 0; v < width; v++) draws.coefficients[v] = -sd * precision[j * width + v];
      draws.coefficients[given + j] = 0;
      draws.condition(sd);
      this.draw(j, kind);
    }
  }

  private draw(j: number, kind: Latent["kind"]): void {
    const { rows, starts, cuts } = this.latents[j];
    const groups = starts.length - 1;
    if (kind === "rank") this.drawRanks(j);
    else if (kind === "choice") this.drawChoices(j);
    else {
      for (let g = 0; g < groups; g++)
        this.draws.draw(this.given + j, starts[g], starts[g + 1], cuts[g], cuts[g + 1]);
    }
    this.draws.draw(this.given + j, starts[groups], rows.length, -Infinity, Infinity);
  }

  /** Each group stays above the one before it and below the next (Hoff 2007). */
  private drawRanks(j: number): void {
    const { rows, starts } = this.latents[j];
    const z = this.z[j];
    const last = starts.length - 2;
    for (let g = 0, low = -Infinity; g <= last; g++) {
      const from = starts[g];
      const to = starts[g + 1];
      const high = g < last ? least(1, z, rows, to, starts[g + 2]) : Infinity;
      this.draws.draw(this.given + j, from, to, low, high);
      if (g > 0) this.cuts[j][g] = (low + least(1, z, rows, from, to)) / 2;
      if (g < last) low = -least(-1, z, rows, from, to);
    }
  }

  /** The observed level's variable is the largest and positive; for the last level none is positive. */
  private drawChoices(j: number): void {
    const { draws, given, latents, z } = this;
    const { rows, starts, column } = latents[j];
    const first = latents.findIndex((other) => other.column === column);
    const last = starts.length - 2;
    for (let g = 0; g < last; g++) {
      const from = starts[g];
      const to = starts[g + 1];
      if (first + g !== j) {
        draws.draw(given + j, from, to, -Infinity, 0, given + first + g);
        continue;
      }
      // Until it is redrawn, the winner's place holds the value that it must exceed.
      for (let k = from; k < to; k++) z[j][rows[k]] = 0;
      for (let l = first; l < first + last; l++) if (l !== j) raise(z[j], z[l], rows, from, to);
      draws.draw(given + j, from, to, 0, Infinity, given + j);
    }
    draws.draw(given + j, starts[last], starts[last + 1], -Infinity, 0);
  }
}
