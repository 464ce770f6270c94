import { indices } from "../../numerics/order.js";
import { dot } from "../../numerics/vectors.js";
import { encode, gramOf, weightedTotal } from "./terms.js";
import type { Frame, Term, Variable } from "./variable.js";

/** Cross-products got by subtraction, and the size of the numbers that were subtracted. */
export interface Difference {
  readonly gram: Float64Array;
  readonly magnitudes: Float64Array;
}

/**
 * The cross-products of all terms over all rows, kept up to date as a chain moves. A regression on
 * a column's observed rows then costs only a pass over its missing ones.
 */
export class RunningGram {
  private readonly frame: Frame;
  private readonly terms: readonly Term[];
  private readonly places: ReadonlyMap<Term, number>;
  private readonly size: number;
  private readonly gram: Float64Array;
  /** The largest that each diagonal entry has been, which bounds its rounding error. */
  private readonly peaks: Float64Array;

  constructor(frame: Frame, terms: readonly Term[]) {
    this.frame = frame;
    this.terms = terms;
    this.places = new Map(terms.map((term, j) => [term, j + 1]));
    this.size = terms.length + 1;
    this.gram = gramOf(frame, terms, indices(frame[0].length));
    this.peaks = new Float64Array(this.size).map((_, j) => this.gram[j * (this.size + 1)]);
  }

  /** As `gramOf` on all rows but `rows`; undefined if a term is not among those kept. */
  without(terms: readonly Term[], rows: Int32Array): Difference | undefined {
    const places = [0, ...terms.map((term) => this.places.get(term) ?? -1)];
    if (places.includes(-1)) return undefined;
    const gram = gramOf(this.frame, terms, rows);
    const size = places.length;
    const magnitudes = new Float64Array(size);
    for (let j = 0; j < size; j++) {
      magnitudes[j] = this.peaks[places[j]];
      for (let k = 0; k < size; k++) {
        gram[j * size + k] = this.gram[places[j] * this.size + places[k]] - gram[j * size + k];
      }
    }
    return { gram, magnitudes };
  }

  /** Calls `write`, which changes the variable at `rows` only, and accounts for the change. */
  update(variable: Variable, rows: Int32Array, write: () => void): void {
    const { frame, gram, size } = this;
    const own = variable.terms.filter((term) => this.places.has(term));
    const before = own.map((term) => encode(frame, term, rows));
    write();
    own.forEach((term, k) => {
      const j = this.places.get(term) ?? 0;
      const change = encode(frame, term, rows);
      gram[j * size + j] += dot(change, change) - dot(before[k], before[k]);
      this.peaks[j] = Math.max(this.peaks[j], gram[j * size + j]);
      let total = 0;
      for (let i = 0; i < rows.length; i++) total += change[i] -= before[k][i];
      gram[j] = gram[j * size] += total;
      this.terms.forEach((other, l) => {
        // Two indicators of one variable are never both 1, so their product stays 0.
        if (other.variable === variable.index) return;
        gram[(l + 1) * size + j] = gram[j * size + l + 1] += weightedTotal(
          frame,
          other,
          rows,
          change,
        );
      });
    });
  }
}
