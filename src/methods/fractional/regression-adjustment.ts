// Equation 18 of Fuller and Kim (2005): the least change to the starting fractions that gives the
// controls their fully efficient means, while each recipient's fractions still sum to one.
import { backSolve } from "../../numerics/matrices.js";

/** Recipients that lack the same columns, and so share their controls. */
export interface AdjustedGroup {
  readonly recipients: ArrayLike<number>;
  /** Recipient j has the entries from `offsets[j]` up to `offsets[j + 1]`. */
  readonly offsets: Int32Array;
  /** Which of the cell's controls it has, in increasing order. */
  readonly controls: Int32Array;
  /** The controls' values, entry by entry. */
  readonly z: Float64Array;
  /** The starting fractions on the way in, and the adjusted ones on the way out. */
  readonly fractions: Float64Array;
}

/** A control is of the order of 1, so a pivot or a gap below this share of the weight is rounding error. */
const NEGLIGIBLE = 1e-9;
/** A move may take this share of a fraction and no more, since some software drops rows of weight 0. */
const MOST_TAKEN = 0.99;

export class RegressionAdjustment {
  private readonly groups: readonly AdjustedGroup[];
  private readonly tiers: readonly number[];
  private readonly size: number;
  /** Within-recipient cross-products, and then their Cholesky factor. */
  private readonly lower: Float64Array;
  private readonly gaps: Float64Array;
  /** The weight of the recipients that have each control. */
  private readonly masses: Float64Array;
  private readonly scratch: readonly {
    start: Float64Array;
    change: Float64Array;
    centre: Float64Array;
    sums: Float64Array;
  }[];

  /** `tiers` gives each control's priority, and must not decrease. */
  constructor(groups: readonly AdjustedGroup[], tiers: readonly number[]) {
    this.groups = groups;
    this.tiers = tiers;
    this.size = tiers.length;
    this.lower = new Float64Array(this.size ** 2);
    this.gaps = new Float64Array(this.size);
    this.masses = new Float64Array(this.size);
    const widest = groups.reduce((most, { controls }) => Math.max(most, controls.length), 0);
    const [centre, sums] = [new Float64Array(widest), new Float64Array(widest ** 2)];
    this.scratch = groups.map(({ fractions: { length } }) => ({
      start: new Float64Array(length),
      change: new Float64Array(length),
      centre,
      sums,
    }));
  }

  /**
   * Adjusts the groups' fractions in place, and returns the controls whose targets were not met.
   * Unless `negative` fractions are allowed, each tier moves them only until one is nearly zero.
   * That keeps them continuous in the weights, as a jackknife needs; dropping a control would not.
   */
  adjust(weights: Float64Array, targets: Float64Array, negative: boolean): number[] {
    const { groups, scratch, tiers } = this;
    this.lower.fill(0);
    this.gaps.fill(0);
    this.masses.fill(0);
    for (let g = 0; g < groups.length; g++) this.accumulate(g, weights, targets);
    const { solved, unmet } = this.factorise();
    const room = this.direct(solved);
    if (negative || room === 1) {
      this.move(1);
      return unmet;
    }
    for (const tier of new Set(tiers)) {
      this.move(this.direct(solved.map((value, c) => (tiers[c] === tier ? value : 0))));
    }
    this.gaps.fill(0);
    this.masses.fill(0);
    for (let g = 0; g < scratch.length; g++) this.accumulate(g, weights, targets);
    return [...tiers.keys()].filter((c) => Math.abs(this.gaps[c]) > NEGLIGIBLE * this.masses[c]);
  }

  /** Adds one group's share of the gaps and of S = Σⱼ wⱼ (Σ f z z′ − z̄ⱼ z̄ⱼ′). */
  private accumulate(g: number, weights: Float64Array, targets: Float64Array): void {
    const { recipients, offsets, controls, z, fractions } = this.groups[g];
    const { start, centre, sums } = this.scratch[g];
    const { gaps, masses, lower, size } = this;
    const width = controls.length;
    let mass = 0;
    start.set(fractions);
    sums.fill(0, 0, width * width);
    for (let j = 0; j < recipients.length; j++) {
      const weight = weights[recipients[j]];
      if (weight === 0) continue;
      mass += weight;
      for (let a = 0; a < width; a++) centre[a] = 0;
      for (let e = offsets[j], end = offsets[j + 1]; e < end; e++) {
        const at = e * width;
        for (let a = 0; a < width; a++) {
          const part = fractions[e] * z[at + a];
          if (part === 0) continue;
          centre[a] += part;
          const weighted = weight * part;
          for (let b = 0; b <= a; b++) sums[a * width + b] += weighted * z[at + b];
        }
      }
      for (let a = 0; a < width; a++) {
        const weighted = weight * centre[a];
        gaps[controls[a]] -= weighted;
        for (let b = 0; b <= a; b++) sums[a * width + b] -= weighted * centre[b];
      }
    }
    for (let a = 0; a < width; a++) {
      gaps[controls[a]] += mass * targets[controls[a]];
      masses[controls[a]] += Math.abs(mass);
      for (let b = 0; b <= a; b++) lower[controls[a] * size + controls[b]] += sums[a * width + b];
    }
  }

  /** S = LL′ and L⁻¹ gaps, passing over any control that the earlier ones determine. */
  private factorise(): { solved: Float64Array; unmet: number[] } {
    const { lower, gaps, masses, size } = this;
    const solved = new Float64Array(size);
    const unmet: number[] = [];
    for (let c = 0; c < size; c++) {
      let pivot = lower[c * size + c];
      let gap = gaps[c];
      for (let k = 0; k < c; k++) {
        pivot -= lower[c * size + k] ** 2;
        gap -= lower[c * size + k] * solved[k];
      }
      const free = masses[c] > 0 && pivot > NEGLIGIBLE * masses[c];
      const root = free ? Math.sqrt(pivot) : 1;
      lower[c * size + c] = root;
      if (free) solved[c] = gap / root;
      else if (Math.abs(gap) > NEGLIGIBLE * masses[c]) unmet.push(c);
      for (let i = c + 1; i < size; i++) {
        let rest = lower[i * size + c];
        for (let k = 0; k < c; k++) rest -= lower[i * size + k] * lower[c * size + k];
        lower[i * size + c] = free ? rest / root : 0;
      }
    }
    return { solved, unmet };
  }

  /** Works out each fraction's change, and returns the share of it, up to 1, that leaves all positive. */
  private direct(solved: Float64Array): number {
    const slopes = backSolve(this.lower, solved);
    let room = 1;
    for (let g = 0; g < this.groups.length; g++) {
      const { offsets, controls, z, fractions } = this.groups[g];
      const { start, change, centre: own } = this.scratch[g];
      const width = controls.length;
      for (let a = 0; a < width; a++) own[a] = slopes[controls[a]];
      for (let j = 1; j < offsets.length; j++) {
        let mean = 0;
        for (let e = offsets[j - 1]; e < offsets[j]; e++) {
          let score = 0;
          for (let a = 0; a < width; a++) score += own[a] * z[e * width + a];
          change[e] = score;
          mean += start[e] * score;
        }
        for (let e = offsets[j - 1]; e < offsets[j]; e++) {
          change[e] = start[e] * (change[e] - mean);
          const spare = MOST_TAKEN * fractions[e];
          if (spare + room * change[e] < 0) room = spare / -change[e];
        }
      }
    }
    return room;
  }

  private move(share: number): void {
    for (let g = 0; g < this.groups.length; g++) {
      const { fractions } = this.groups[g];
      const { change } = this.scratch[g];
      for (let e = 0; e < fractions.length; e++) fractions[e] += share * change[e];
    }
  }
}
