import type { Block, BlockedRows } from "./blocked-rows.js";
import { ComponentNormal } from "./component-normal.js";
import { HEAP_START, type Machine, machineWith } from "./kernels.js";
import { logSumExp, type Mixture, triangle } from "./model.js";

/** No probability falls below exp(−this) of a row's largest, which keeps clear of subnormal numbers. */
const LARGEST_LOG_ODDS = 100;

/** Where things lie in the heap. Those that hold columns have them one block's stride apart. */
export interface Places {
  /** For each component: −α, −B and W / √2. */
  readonly parameters: number;
  readonly slopes: number;
  readonly data: number;
  readonly zeros: number;
  /** A row's likelihood is `sums` × exp(−`least`), over the same for the gates if they vary. */
  readonly least: number;
  readonly sums: number;
  readonly gateLeast: number;
  readonly gateSums: number;
  /** A column for each component: its probability given the gates, and given all that is observed. */
  readonly priors: number;
  readonly posteriors: number;
  /** For each component, the regressors and then the residuals, holes at their conditional means. */
  readonly residuals: number;
  /** The caller's own. */
  readonly spare: number;
}

function placesFor({ layout, blocks }: BlockedRows, components: number): Places {
  const { gates, regressors, outcomes, levelsAt } = layout;
  const { stride } = blocks[0];
  let next = HEAP_START;
  const take = (numbers: number): number => {
    const at = next;
    next += (numbers + 7) & ~7;
    return at;
  };
  next = (next + 7) & ~7;
  return {
    parameters: take(components * levelsAt[0]),
    slopes: take(outcomes * outcomes),
    data: take((regressors + outcomes + gates) * stride),
    zeros: take(stride),
    least: take(stride),
    sums: take(stride),
    gateLeast: take(stride),
    gateSums: take(stride),
    priors: take(components * stride),
    posteriors: take(components * stride),
    residuals: take(components * (regressors + outcomes) * stride),
    spare: take(0),
  };
}

/** Each row's component probabilities and conditional means, a block at a time. */
export class Posterior {
  readonly rows: BlockedRows;
  readonly components: number;
  readonly places: Places;
  readonly machine: Machine;
  /** One for each component, or one for all if they share it. */
  readonly normals: readonly ComponentNormal[];
  /** The block's conditional covariances: for each run, one for each of `normals`. */
  readonly covariances: Float64Array;
  /** The loaded parameters, with log probabilities normalised. */
  readonly logs: Float64Array;

  /** `spare` is the room that the caller needs in the heap. */
  constructor(
    rows: BlockedRows,
    { components, shared }: Pick<Mixture, "components" | "shared">,
    spare: number = 0,
    machineFor: (numbers: number) => Machine = machineWith,
  ) {
    this.rows = rows;
    this.components = components;
    this.places = placesFor(rows, components);
    this.machine = machineFor(this.places.spare + spare);
    const length = shared ? 1 : components;
    this.normals = Array.from({ length }, () => new ComponentNormal(rows.layout.outcomes));
    let most = 0;
    for (const { runs } of rows.blocks)
      most = Math.max(
        most,
        runs.reduce((total, { missing }) => total + missing.length ** 2, 0),
      );
    this.covariances = new Float64Array(most * length);
    this.logs = new Float64Array(components * rows.layout.size);
  }

  /** Starts a pass over the blocks. */
  load(parameters: Float64Array): void {
    const { components, normals, logs, places } = this;
    const { gates, outcomes, covarianceAt, levelsAt, size } = this.rows.layout;
    const { heap } = this.machine;
    heap.fill(0, places.zeros, places.least);
    const total = gates === 1 ? logSumExp(parameters, 0, components, size) : 0;
    for (let g = 0; g < components; g++) {
      const [from, to] = [g * size, places.parameters + g * levelsAt[0]];
      if (g < normals.length) normals[g].load(parameters, from + covarianceAt);
      const { whitener } = normals[g % normals.length];
      for (let k = 0; k < covarianceAt; k++) heap[to + k] = -parameters[from + k];
      for (let k = 0; k < triangle(outcomes); k++)
        heap[to + covarianceAt + k] = Math.SQRT1_2 * whitener[k];
      logs[from] = parameters[from] - total;
      for (let c = 1; c < levelsAt.length; c++) {
        const all = logSumExp(parameters, from + levelsAt[c - 1], levelsAt[c] - levelsAt[c - 1]);
        for (let k = from + levelsAt[c - 1]; k < from + levelsAt[c]; k++)
          logs[k] = parameters[k] - all;
      }
    }
  }

  /** Fills the heap's columns for one block. Until the last line `posteriors` holds minus their logs. */
  evaluate(block: Block): void {
    const { components, places } = this;
    const { gates, regressors, outcomes, covarianceAt, levelsAt } = this.rows.layout;
    const { heap, kernels } = this.machine;
    const { stride } = block;
    const width = regressors + outcomes;
    heap.set(block.values, places.data);
    if (gates === 1) heap.fill(0, places.posteriors, places.posteriors + components * stride);
    else this.openGates(stride);
    for (let g = 0; g < components; g++) this.subtractMeans(g, stride);
    this.conditionRuns(block);
    for (let g = 0; g < components; g++) {
      kernels.addWhitenedSquares(
        8 * (places.posteriors + g * stride),
        8 * (places.residuals + (g * width + regressors) * stride),
        8 * stride,
        outcomes,
        8 * (places.parameters + g * levelsAt[0] + covarianceAt),
      );
    }
    if (levelsAt.length > 1) this.addCategories(block);
    this.softmax(places.posteriors, stride, places.least, places.sums);
  }

  /** Log-sum-exp by row: turns the columns of minus log odds at `posteriors` into probabilities. */
  private softmax(out: number, stride: number, least: number, sums: number): void {
    const { components } = this;
    const { kernels } = this.machine;
    const costs = 8 * this.places.posteriors;
    kernels.excessOverLeast(8 * out, costs, 8 * stride, components, 8 * least, LARGEST_LOG_ODDS);
    kernels.relativeExponentials(8 * out, 8 * stride * components, 0);
    kernels.normaliseRows(8 * out, 8 * stride, components, 8 * sums);
  }

  private openGates(stride: number): void {
    const { places } = this;
    const { gates, regressors, outcomes, levelsAt } = this.rows.layout;
    for (let g = 0; g < this.components; g++) {
      this.machine.kernels.combineColumns(
        8 * (places.posteriors + g * stride),
        8 * places.zeros,
        8 * (places.data + (regressors + outcomes) * stride),
        8 * stride,
        gates,
        8 * (places.parameters + g * levelsAt[0]),
        8 * stride,
      );
    }
    this.softmax(places.priors, stride, places.gateLeast, places.gateSums);
  }

  private subtractMeans(g: number, stride: number): void {
    const { places } = this;
    const { regressors, outcomes, coefficientsAt, levelsAt } = this.rows.layout;
    const { heap, kernels } = this.machine;
    const own = places.residuals + g * (regressors + outcomes) * stride;
    heap.copyWithin(own, places.data, places.data + regressors * stride);
    for (let j = 0; j < outcomes; j++) {
      kernels.combineColumns(
        8 * (own + (regressors + j) * stride),
        8 * (places.data + (regressors + j) * stride),
        8 * places.data,
        8 * stride,
        regressors,
        8 * (places.parameters + g * levelsAt[0] + coefficientsAt + j * regressors),
        8 * stride,
      );
    }
  }

  /** Fills the holes, and adds each pattern's normalising constant. */
  private conditionRuns({ runs, stride }: Block): void {
    const { components, normals, covariances, logs, places } = this;
    const { gates, regressors, outcomes, size } = this.rows.layout;
    const { heap, kernels } = this.machine;
    let [stored, constant] = [0, 0];
    for (const { from, to, missing } of runs) {
      for (let g = 0; g < components; g++) {
        if (g < normals.length) {
          constant = normals[g].select(missing);
          normals[g].writeCovariance(missing.length, covariances, stored);
          normals[g].writeSlopes(missing, covariances, stored, heap, places.slopes);
          stored += missing.length * missing.length;
        }
        const own = places.residuals + (g * (regressors + outcomes) + regressors) * stride + from;
        for (let a = 0; a < missing.length; a++) {
          kernels.combineColumns(
            8 * (own + missing[a] * stride),
            8 * places.zeros,
            8 * own,
            8 * stride,
            outcomes,
            8 * (places.slopes + a * outcomes),
            8 * (to - from),
          );
        }
        const cost = gates === 1 ? constant - logs[g * size] : constant;
        const column = places.posteriors + g * stride;
        for (let at = column + from; at < column + to; at++) heap[at] += cost;
      }
    }
  }

  private addCategories({ first, count, stride }: Block): void {
    const { components, logs, places } = this;
    const { heap } = this.machine;
    const { codes, layout } = this.rows;
    for (let c = 0; c < codes.length; c++) {
      const own = codes[c];
      for (let g = 0; g < components; g++) {
        const levels = g * layout.size + layout.levelsAt[c];
        const column = places.posteriors + g * stride;
        for (let i = 0; i < count; i++)
          if (own[first + i] >= 0) heap[column + i] -= logs[levels + own[first + i]];
      }
    }
  }
}
