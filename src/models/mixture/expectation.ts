import type { Block, BlockedRows } from "./blocked-rows.js";
import type { Machine } from "./kernels.js";
import type { Mixture } from "./model.js";
import { Posterior } from "./posterior.js";

/** The kernel of cross-products fills tiles four columns wide, and reads as far. */
const padded = (columns: number): number => (columns + 3) & ~3;

/** The E step: the likelihood, and every sum that the M step needs. Each run overwrites them. */
export class Expectation {
  readonly posterior: Posterior;
  /** Each component's total weight. */
  readonly masses: Float64Array;
  /** For each component, the gates' score and the levels' counts, laid out as its parameters are. */
  readonly tallies: Float64Array;
  /** The widths of the two kinds of matrix below, whose lower triangles lie in the heap. */
  readonly momentWidth: number;
  readonly gateWidth: number;
  private readonly weightsAt: number;
  private readonly scratchAt: number;
  private readonly momentsAt: number;

  constructor(
    rows: BlockedRows,
    shape: Pick<Mixture, "components" | "shared">,
    machineFor?: (numbers: number) => Machine,
  ) {
    const { gates, regressors, outcomes, size } = rows.layout;
    const { stride } = rows.blocks[0];
    this.momentWidth = padded(regressors + outcomes);
    this.gateWidth = padded(gates);
    const scratch = Math.max(this.momentWidth, this.gateWidth) * stride;
    const matrices = shape.components * (this.momentWidth ** 2 + this.gateWidth ** 2);
    this.posterior = new Posterior(rows, shape, stride + scratch + matrices, machineFor);
    this.weightsAt = this.posterior.places.spare;
    this.scratchAt = this.weightsAt + stride;
    this.momentsAt = this.scratchAt + scratch;
    this.masses = new Float64Array(shape.components);
    this.tallies = new Float64Array(shape.components * size);
  }

  /** Where the heap has a component's expected cross-products of regressors and residuals. */
  moments(g: number): number {
    return this.momentsAt + g * (this.momentWidth ** 2 + this.gateWidth ** 2);
  }

  /** Where it has the information about the component's gate, the others being fixed. */
  gateInformation(g: number): number {
    return this.moments(g) + this.momentWidth ** 2;
  }

  /** The log likelihood under `weights`, which follow the sorted rows. */
  logLikelihood(parameters: Float64Array, weights: Float64Array): number {
    const { posterior } = this;
    posterior.load(parameters);
    let total = 0;
    for (const block of posterior.rows.blocks) {
      posterior.evaluate(block);
      total += this.blockLikelihood(block, weights);
    }
    return total;
  }

  /** The same, with the sums. `memberships`, a column per component, replaces the posterior in them. */
  run(parameters: Float64Array, weights: Float64Array, memberships?: Float64Array): number {
    const { posterior } = this;
    const { components, rows, places } = posterior;
    const { heap, kernels } = posterior.machine;
    posterior.load(parameters);
    heap.fill(0, this.momentsAt, this.moments(components));
    this.masses.fill(0);
    this.tallies.fill(0);
    let total = 0;
    for (const block of rows.blocks) {
      const { first, count, stride } = block;
      posterior.evaluate(block);
      total += this.blockLikelihood(block, weights);
      for (let g = 0; memberships && g < components; g++) {
        const from = g * weights.length + first;
        heap.set(memberships.subarray(from, from + count), places.posteriors + g * stride);
      }
      for (let i = 0; i < stride; i++)
        heap[this.weightsAt + i] = i < count ? weights[first + i] : 0;
      const shares = 8 * places.posteriors;
      kernels.weigh(shares, shares, stride, components, 8 * this.weightsAt);
      this.addMoments(block);
      if (rows.layout.gates > 1) this.addGates(stride);
      if (rows.codes.length > 0) this.addLevels(block);
    }
    return total;
  }

  /** Rows of equal weight share one logarithm, which would otherwise take much of the time. */
  private blockLikelihood({ first, count }: Block, weights: Float64Array): number {
    const { places, machine, rows } = this.posterior;
    const { least, sums, gateLeast, gateSums } = places;
    const { heap } = machine;
    const gated = rows.layout.gates > 1;
    let total = 0;
    let product = 1;
    let weight = 0;
    for (let i = 0; i < count; i++) {
      const own = weights[first + i];
      if (own === 0) continue;
      if (own !== weight || product > 1e200 || product < 1e-200) {
        total += weight * Math.log(product);
        product = 1;
        weight = own;
      }
      product *= gated ? heap[sums + i] / heap[gateSums + i] : heap[sums + i];
      total -= own * (gated ? heap[least + i] - heap[gateLeast + i] : heap[least + i]);
    }
    return total + weight * Math.log(product);
  }

  private addMoments({ runs, stride }: Block): void {
    const { components, normals, covariances, places, machine, rows } = this.posterior;
    const { heap, kernels } = machine;
    const { regressors, outcomes } = rows.layout;
    const { momentWidth, masses } = this;
    const width = regressors + outcomes;
    const scratch = 8 * this.scratchAt;
    for (let g = 0; g < components; g++) {
      const own = 8 * (places.residuals + g * width * stride);
      kernels.weigh(own, scratch, stride, width, 8 * (places.posteriors + g * stride));
      kernels.addProducts(own, scratch, stride, width, 8 * this.moments(g), momentWidth);
    }
    let stored = 0;
    for (const { from, to, missing } of runs) {
      const count = missing.length;
      for (let g = 0; g < components; g++) {
        const column = places.posteriors + g * stride;
        let mass = 0;
        for (let at = column + from; at < column + to; at++) mass += heap[at];
        masses[g] += mass;
        const own = stored + (g < normals.length ? g : 0) * count * count;
        const corner = this.moments(g) + regressors * (momentWidth + 1);
        for (let a = 0; a < count; a++)
          for (let b = 0; b <= a; b++)
            heap[corner + missing[a] * momentWidth + missing[b]] +=
              mass * covariances[own + a * count + b];
      }
      stored += normals.length * count * count;
    }
  }

  private addGates(stride: number): void {
    const { components, places, machine, rows } = this.posterior;
    const { heap, kernels } = machine;
    const { gates, regressors, outcomes, size } = rows.layout;
    const { weightsAt, scratchAt, tallies } = this;
    const columns = 8 * (places.data + (regressors + outcomes) * stride);
    // The likelihood is done with these two columns.
    const { gateLeast: gaps, gateSums: bends } = places;
    for (let g = 0; g < components; g++) {
      const [prior, posterior] = [places.priors + g * stride, places.posteriors + g * stride];
      for (let i = 0; i < stride; i++) {
        const expected = heap[weightsAt + i] * heap[prior + i];
        heap[gaps + i] = heap[posterior + i] - expected;
        heap[bends + i] = expected * (1 - heap[prior + i]);
      }
      kernels.rowProducts(8 * gaps, 8 * stride, columns, 8 * stride, gates, 8 * scratchAt);
      for (let k = 0; k < gates; k++) tallies[g * size + k] += heap[scratchAt + k];
      kernels.weigh(columns, 8 * scratchAt, stride, gates, 8 * bends);
      const information = 8 * this.gateInformation(g);
      kernels.addProducts(columns, 8 * scratchAt, stride, gates, information, this.gateWidth);
    }
  }

  /** A missing level adds nothing: given the component it is independent of the rest. */
  private addLevels({ first, count, stride }: Block): void {
    const { components, places, machine, rows } = this.posterior;
    const { codes, layout } = rows;
    const { heap } = machine;
    const { tallies } = this;
    for (let c = 0; c < codes.length; c++) {
      const own = codes[c];
      for (let g = 0; g < components; g++) {
        const levels = g * layout.size + layout.levelsAt[c];
        const column = places.posteriors + g * stride;
        for (let i = 0; i < count; i++)
          if (own[first + i] >= 0) tallies[levels + own[first + i]] += heap[column + i];
      }
    }
  }
}
