// The regularised iterative FAMD algorithm (Audigier, Husson and Josse 2016, section 2).
import { crossProduct } from "../../numerics/cross-product.js";
import { type Eigensystem, symmetricEigen } from "../../numerics/decompositions.js";
import { multiply } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { combine, dot, mean, scaled, sum } from "../../numerics/vectors.js";
import { missingRows, observedValues } from "../imputation/observed-cells.js";
import type { Block } from "./coding.js";

/** Predicted indicators may be negative, so a rare level's share is kept above this many rows. */
const LEAST_ROWS = 0.5;
/** Vectors followed beyond the rank, so that one whose eigenvalue overtakes another's is noticed. */
const GUARDS = 2;

/** One step of subspace iteration from `last`, with the eigensystem of the matrix in that subspace. */
function followed(matrix: Float64Array, last: readonly Float64Array[]): Eigensystem | undefined {
  const size = last[0].length;
  const basis = orthonormalise(last.map((vector) => multiply(matrix, vector, size))).columns;
  if (basis.length < last.length) return undefined;
  const small = new Float64Array(basis.length ** 2);
  basis.forEach((a, j) => {
    const image = multiply(matrix, a, size);
    for (let k = 0; k <= j; k++)
      small[j * basis.length + k] = small[k * basis.length + j] = dot(image, basis[k]);
  });
  const { values, vectors } = symmetricEigen(small, basis.length);
  return { values, vectors: vectors.map((mix) => combine(basis, mix)) };
}

export class LowRankFit {
  /** Each block's parts, with the current predictions in their holes. They start at the means. */
  readonly filled: readonly (readonly Float64Array[])[];
  /** At least one dimension must be left over to show the noise. */
  readonly mostComponents: number;
  private readonly parts: readonly {
    values: Float64Array;
    holes: Int32Array;
    indicator: boolean;
  }[];
  private readonly dimensions: number;
  private vectors: readonly Float64Array[] = [];

  constructor(blocks: readonly Pick<Block, "parts">[]) {
    this.filled = blocks.map(({ parts }) =>
      parts.map((part) => {
        const start = mean(observedValues(part)) || 0;
        return part.map((value) => (Number.isNaN(value) ? start : value));
      }),
    );
    this.parts = blocks.flatMap(({ parts }, j) => {
      const holes = missingRows(parts[0]);
      return this.filled[j].map((values) => ({ values, holes, indicator: parts.length > 1 }));
    });
    // A column's indicators sum to one, which takes a dimension from them.
    const free = this.parts.length - blocks.filter(({ parts }) => parts.length > 1).length;
    this.dimensions = Math.min(free, blocks[0].parts[0].length - 1);
    this.mostComponents = this.dimensions - 1;
  }

  /** Iterates from the current predictions, and says whether they settled. */
  iterate(
    rank: number,
    { tolerance, iterations }: { tolerance: number; iterations: number },
  ): boolean {
    if (rank === 0) return true;
    this.vectors = [];
    for (let step = 0; step < iterations; step++) if (this.step(rank) <= tolerance) return true;
    return false;
  }

  /** The covariance, with numbers scaled by their standard deviation and indicators by their share's root. */
  private standardised(): { centres: number[]; scales: number[]; covariance: Float64Array } {
    const { parts } = this;
    const [size, rows] = [parts.length, parts[0].values.length];
    const centres = parts.map(({ values }) => sum(values) / rows);
    const covariance = crossProduct(parts.map(({ values }) => values));
    const scales = parts.map(({ indicator }, j) => {
      const square = indicator ? centres[j] : covariance[j * (size + 1)] / rows - centres[j] ** 2;
      return Math.sqrt(Math.max(square, LEAST_ROWS / rows));
    });
    for (let j = 0, at = 0; j < size; j++)
      for (let k = 0; k < size; k++, at++)
        covariance[at] =
          (covariance[at] / rows - centres[j] * centres[k]) / (scales[j] * scales[k]);
    return { centres, scales, covariance };
  }

  /** Predicts the holes again, and returns the root mean square of the standardised changes. */
  private step(rank: number): number {
    const { parts } = this;
    const { centres, scales, covariance } = this.standardised();
    const follows = this.vectors.length > 0 && 2 * this.vectors.length < parts.length;
    const system =
      (follows && followed(covariance, this.vectors)) || symmetricEigen(covariance, parts.length);
    this.vectors = system.vectors.slice(0, rank + GUARDS);
    const trace = parts.reduce((total, _, j) => total + covariance[j * (parts.length + 1)], 0);
    const noise =
      Math.max(0, trace - sum(system.values.subarray(0, rank))) / (this.dimensions - rank);
    const columns = parts.map(({ values }) => values);
    const scores = this.vectors.slice(0, rank).map((vector, s) => {
      const shrinkage = system.values[s] > noise ? 1 - noise / system.values[s] : 0;
      const weights = vector.map((loading, j) => (shrinkage * loading) / scales[j]);
      const offset = -weights.reduce((total, weight, j) => total + weight * centres[j], 0);
      return scaled(combine(columns, weights), 1, offset);
    });
    let [squares, count] = [0, 0];
    const loadings = new Float64Array(rank);
    for (let j = 0; j < parts.length; j++) {
      const { values, holes } = parts[j];
      for (let s = 0; s < rank; s++) loadings[s] = this.vectors[s][j] * scales[j];
      let own = 0;
      for (let i = 0; i < holes.length; i++) {
        const row = holes[i];
        let prediction = centres[j];
        for (let s = 0; s < rank; s++) prediction += loadings[s] * scores[s][row];
        own += (prediction - values[row]) ** 2;
        values[row] = prediction;
      }
      squares += own / scales[j] ** 2;
      count += holes.length;
    }
    return Math.sqrt(squares / Math.max(count, 1));
  }
}
