// The ratio of between-pattern to within-pattern energy distance (Li and Yu 2015).
import type { PatternGroup } from "./tested-columns.js";

/** Rows laid end to end, `size` numbers each, with how many times each row counts. */
export interface CountedRows {
  readonly values: Float64Array;
  readonly counts: Float64Array;
}

/** Draws from the complete rows; `rows` says which they are. */
export interface Resample extends CountedRows {
  readonly rows: readonly number[];
}

/** The distances between patterns, and those within them. */
type Sums = readonly [number, number];

/** A mean distance within one pattern on all its columns but `omitted`, and its part in each sum. */
interface WithinTerm {
  readonly omitted: readonly number[];
  between: number;
  within: number;
}

/** What the statistic needs of the patterns, which every resample shares. */
export class EnergyStatistic {
  /** Pairs of patterns that have no column in common, and so are not compared. */
  readonly disjoint: number = 0;
  private readonly size: number;
  private readonly groups: readonly PatternGroup[];
  private readonly rows: number;
  private readonly observed: readonly Int32Array[];
  private readonly pairs: { a: number; b: number; shared: Int32Array }[] = [];
  private readonly terms: readonly WithinTerm[][];
  private readonly squares: Float64Array;
  private readonly parts: Float64Array = new Float64Array(2);

  constructor(groups: readonly PatternGroup[], size: number) {
    const counts = groups.map(({ start, end }) => end - start);
    const all = Int32Array.from({ length: size }, (_, j) => j);
    this.size = size;
    this.groups = groups;
    this.rows = counts.reduce((a, b) => a + b);
    this.observed = groups.map(({ missing }) => all.filter((j) => !missing.includes(j)));
    this.squares = new Float64Array(size);
    const terms = counts.map(
      (count) => new Map([["", { omitted: [] as number[], between: 0, within: count / 2 }]]),
    );
    const charge = (own: number, other: number): void => {
      const omitted = [...groups[other].missing].filter((j) => !groups[own].missing.includes(j));
      const term = terms[own].get(omitted.join()) ?? { omitted, between: 0, within: 0 };
      term.between -= (counts[own] * counts[other]) / (2 * this.rows);
      terms[own].set(omitted.join(), term);
    };
    for (let a = 0; a < groups.length; a++) {
      for (let b = 0; b < a; b++) {
        const shared = this.observed[a].filter((j) => !groups[b].missing.includes(j));
        if (shared.length === 0) {
          this.disjoint++;
          continue;
        }
        this.pairs.push({ a, b, shared });
        charge(a, b);
        charge(b, a);
      }
    }
    this.terms = terms.map((own) => [...own.values()]);
  }

  get comparisons(): number {
    return this.pairs.length;
  }

  /** Q for these rows of each pattern, of which only the pattern's own columns are read. */
  of(samples: readonly CountedRows[]): number {
    return this.ratio(this.sumsOf(samples));
  }

  /**
   * Q for each of several resamples of the `complete` rows, whose own pattern is number `whole`. The
   * distances within that pattern, which are most of the work, are found once for all resamples.
   */
  ofResamples(
    resamples: readonly (readonly Resample[])[],
    complete: Float64Array,
    whole: number,
  ): number[] {
    const { size } = this;
    const [rows, width] = [complete.length / size, resamples.length];
    const counts = new Float64Array(rows * width);
    resamples.forEach(({ [whole]: own }, r) =>
      own.rows.forEach((row, k) => (counts[row * width + r] = own.counts[k])),
    );
    const [between, within] = [new Float64Array(width), new Float64Array(width)];
    for (let i = 1; i < rows; i++) {
      for (let k = 0; k < i; k++) {
        const [toBetween, toWithin] = this.inside(complete, i, k, whole);
        for (let r = 0; r < width; r++) {
          const weight = counts[i * width + r] * counts[k * width + r];
          between[r] += weight * toBetween;
          within[r] += weight * toWithin;
        }
      }
    }
    return resamples.map((samples, r) => {
      const others = this.sumsOf(samples, whole);
      return this.ratio([others[0] + between[r], others[1] + within[r]]);
    });
  }

  private ratio([between, within]: Sums): number {
    const patterns = this.groups.length;
    return between / (patterns - 1) / (within / (this.rows - patterns));
  }

  /** Leaves out the distances within the pattern `skipped`. */
  private sumsOf(samples: readonly CountedRows[], skipped?: number): Sums {
    let between = 0;
    let within = 0;
    for (const { a, b, shared } of this.pairs)
      between += this.across(samples[a], samples[b], shared) / this.rows;
    for (const [g, { values, counts }] of samples.entries()) {
      if (g === skipped) continue;
      for (let i = 1; i < counts.length; i++) {
        for (let k = 0; k < i; k++) {
          const parts = this.inside(values, i, k, g);
          between += counts[i] * counts[k] * parts[0];
          within += counts[i] * counts[k] * parts[1];
        }
      }
    }
    return [between, within];
  }

  /** The sum of the distances from every row of one pattern to every row of another. */
  private across(first: CountedRows, second: CountedRows, shared: Int32Array): number {
    const { size } = this;
    const { values: x, counts } = first;
    const { values: y } = second;
    let total = 0;
    for (let i = 0; i < counts.length; i++) {
      for (let k = 0; k < second.counts.length; k++) {
        let square = 0;
        for (let c = 0; c < shared.length; c++) {
          const gap = x[i * size + shared[c]] - y[k * size + shared[c]];
          square += gap * gap;
        }
        total += counts[i] * second.counts[k] * Math.sqrt(square);
      }
    }
    return total;
  }

  /** What rows `i` and `k` of pattern `g` add to the two sums. It lasts until the next call. */
  private inside(values: Float64Array, i: number, k: number, g: number): Float64Array {
    const { size, squares, parts } = this;
    const observed = this.observed[g];
    const terms = this.terms[g];
    let whole = 0;
    for (let c = 0; c < observed.length; c++) {
      const gap = values[i * size + observed[c]] - values[k * size + observed[c]];
      whole += squares[observed[c]] = gap * gap;
    }
    let between = 0;
    let within = 0;
    for (let t = 0; t < terms.length; t++) {
      const { omitted } = terms[t];
      let square = whole;
      for (let c = 0; c < omitted.length; c++) square -= squares[omitted[c]];
      const distance = Math.sqrt(Math.max(square, 0));
      between += terms[t].between * distance;
      within += terms[t].within * distance;
    }
    const { start, end } = this.groups[g];
    const share = 2 / ((end - start) * (end - start));
    parts[0] = share * between;
    parts[1] = share * within;
    return parts;
  }
}
