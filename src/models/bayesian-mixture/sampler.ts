// The Gibbs sampler of Sugasawa, Kim and Morikawa (2022, section 3).
import type { RandomStream } from "../../numerics/random.js";
import { drawTruncatedNormal } from "../../numerics/truncated-normal.js";
import { Component } from "./component.js";
import { Gate } from "./gate.js";
import { LatentRows } from "./latent-rows.js";
import { type MixtureData, type MixturePrior, type MixtureStore, mixtureStore } from "./model.js";

/**
 * One chain, started from random labels. It expects predictors and outcomes on a scale near 1.
 *
 * @example
 * const chain = new MixtureSampler(mixtureData(predictors, outcomes), prior, random);
 * for (let k = 0; k < 500; k++) chain.sweep();
 * chain.outcomes[0][data.places[row]]; // a draw of the first outcome in that row
 */
export class MixtureSampler {
  /** The latent outcomes in sorted rows. Each sweep overwrites them. */
  readonly outcomes: readonly Float64Array[];
  /** In an order that stays the same when another becomes the reference. */
  readonly components: readonly Component[];
  /** The reference first. */
  private readonly ordered: Component[];
  private readonly store: MixtureStore;
  readonly gate: Gate;
  private readonly rows: LatentRows;
  private readonly counts: Int32Array;
  private readonly random: RandomStream;

  constructor(data: MixtureData, prior: MixturePrior, random: RandomStream) {
    const terms = data.predictors.length + 1;
    this.random = random;
    this.store = mixtureStore(data, prior.components);
    this.components = Array.from({ length: prior.components }, () => new Component(terms, prior));
    this.ordered = [...this.components];
    this.counts = new Int32Array(prior.components);
    this.gate = new Gate(this.store, data, prior, random);
    this.rows = new LatentRows(this.store, data, this.ordered, random);
    this.outcomes = data.outcomes.map(({ low, high }, j) => {
      const values = this.store.column("values", terms + j, data.rows);
      for (let i = 0; i < data.rows; i++)
        values[i] = Number.isNaN(low[i])
          ? random.normal()
          : drawTruncatedNormal(random, low[i], high[i]);
      return values;
    });
    for (let i = 0; i < data.rows; i++) this.rows.labels[i] = random.index(prior.components);
    this.rows.tally();
  }

  /** The component of a sorted row. */
  componentOf(row: number): Component {
    return this.ordered[this.rows.labels[row]];
  }

  sweep(): void {
    const { ordered, counts, gate, rows, random } = this;
    for (let g = 0; g < ordered.length; g++) {
      counts[g] = ordered[g].count;
      ordered[g].update(random);
    }
    gate.update(counts);
    const g = 1 + random.index(ordered.length - 1);
    if (g < ordered.length && gate.exchange(g)) {
      [ordered[0], ordered[g]] = [ordered[g], ordered[0]];
      const { labels } = rows;
      for (let i = 0; i < labels.length; i++) {
        if (labels[i] === 0 || labels[i] === g) labels[i] = g - labels[i];
      }
    }
    rows.draw();
    rows.tally();
  }

  /** Hands back its memory; the chain must not be used again. */
  release(): void {
    this.store.release();
  }
}
