// Each row's label and latent outcomes, given the parameters.
//
// Everything is worked from Σ⁻¹, so a pattern costs the cube of its number of holes, not of outcomes.
import type { RandomStream } from "../../numerics/random.js";
import { drawTruncatedNormal } from "../../numerics/truncated-normal.js";
import type { Component } from "./component.js";
import { type FreedPattern, freedPatterns } from "./freed-patterns.js";
import { backInPlace, factorInPlace, forwardInPlace } from "./in-place.js";
import type { MixtureData, MixtureStore, RowPattern } from "./model.js";

export class LatentRows {
  readonly labels: Float64Array;
  private readonly previous: Float64Array;
  private readonly choices: readonly FreedPattern[][];
  private readonly store: MixtureStore;
  private readonly data: MixtureData;
  private readonly components: readonly Component[];
  private readonly random: RandomStream;
  private readonly terms: number;
  /** By component, the Cholesky factor of the precision of one pattern's holes. */
  private readonly lowers: readonly Float64Array[];
  private readonly factored: Uint8Array;
  private readonly loadings: Float64Array;
  private readonly row: Float64Array;
  private readonly moves: Float64Array;

  constructor(
    store: MixtureStore,
    data: MixtureData,
    components: readonly Component[],
    random: RandomStream,
  ) {
    [this.store, this.data, this.components, this.random] = [store, data, components, random];
    const outcomes = data.outcomes.length;
    this.terms = data.predictors.length + 1;
    this.labels = store.column("labels", 0, data.rows);
    this.previous = new Float64Array(data.rows);
    this.choices = freedPatterns(data).slice(0, components.length > 1 ? undefined : 1);
    this.lowers = components.map(() => new Float64Array(outcomes * outcomes));
    this.factored = new Uint8Array(components.length);
    this.loadings = new Float64Array(outcomes * outcomes);
    this.row = new Float64Array(this.terms + outcomes);
    this.moves = new Float64Array(outcomes);
  }

  /** Draws the labels with the missing outcomes integrated out (equation 2), then those outcomes. */
  draw(): void {
    const { store, labels, components, choices, random } = this;
    const patterns = choices[random.index(choices.length)];
    if (components.length > 1) {
      for (let g = 0; g < components.length; g++) this.score(g, patterns);
      this.previous.set(labels);
      random.fillCoarse(labels);
      store.choose(store.at.scores, components.length, store.at.labels, labels.length);
    }
    for (const pattern of patterns) {
      if (pattern.missing.length + pattern.censored.length > 0) this.drawPattern(pattern);
    }
  }

  /** Gives each component the sums of squares and products of its rows. */
  tally(): void {
    const { store, components, row } = this;
    const { heap, at } = store;
    const size = row.length * row.length;
    heap.fill(0, at.grams, at.grams + components.length * size);
    store.tally(at.values, row.length, at.labels, at.grams, this.data.informative);
    for (let g = 0; g < components.length; g++) {
      const { gram } = components[g];
      for (let a = 0; a < row.length; a++) {
        for (let b = 0, from = at.grams + g * size + a * row.length; b <= a; b++)
          gram[a * row.length + b] = gram[b * row.length + a] = heap[from + b];
      }
    }
  }

  private factor(g: number, missing: Int32Array): Float64Array {
    const { precision } = this.components[g];
    const lower = this.lowers[g];
    const outcomes = this.moves.length;
    for (let a = 0; a < missing.length; a++) {
      for (let b = 0; b <= a; b++)
        lower[a * missing.length + b] = precision[missing[a] * outcomes + missing[b]];
    }
    factorInPlace(lower, missing.length);
    return lower;
  }

  /** Writes each row's log odds of component `g` plus the log density there of what it observes. */
  private score(g: number, patterns: readonly RowPattern[]): void {
    const { store, data } = this;
    const { at, stride, factors } = store;
    const { whitening, logScale } = this.components[g];
    const outcomes = this.moves.length;
    const width = this.row.length;
    const known = data.informative;
    const scores = at.scores + g * stride;
    const logits = at.logits + g * stride;
    for (let j = 0; j < outcomes; j++) {
      for (let a = 0; a < width; a++) factors[a] = whitening[j * width + a];
      store.combine(at.values, width, at.whitened + j * stride, known);
    }
    store.addSquares(at.whitened, outcomes, -0.5, logScale, logits, scores, known);
    store.heap.copyWithin(scores + known, logits + known, logits + data.rows);
    for (const pattern of patterns) {
      if (pattern.missing.length > 0 && pattern.start < known) this.integrateOut(g, pattern);
    }
  }

  /** Takes from the scores the density of the holes' present values given the rest of their rows. */
  private integrateOut(g: number, { start, end, missing }: RowPattern): void {
    const { store, loadings } = this;
    const { at, stride, factors } = store;
    const { root } = this.components[g];
    const lower = this.factor(g, missing);
    const outcomes = this.moves.length;
    const holes = missing.length;
    let logScale = 0;
    for (let a = 0; a < holes; a++) {
      const pivot = lower[a * holes + a];
      logScale += Math.log(pivot);
      // The root is triangular, so later whitened outcomes play no part.
      for (let j = 0; j < outcomes; j++) {
        let rest = root[missing[a] * outcomes + j];
        for (let b = 0; b < a; b++) rest -= lower[a * holes + b] * loadings[b * outcomes + j];
        factors[j] = loadings[a * outcomes + j] = rest / pivot;
      }
      store.combine(at.whitened + start, missing[a] + 1, at.scratch + a * stride, end - start);
    }
    const scores = at.scores + g * stride + start;
    store.addSquares(at.scratch, holes, 0.5, -logScale, scores, scores, end - start);
  }

  private load(i: number): void {
    const { row } = this;
    const { heap, stride, at } = this.store;
    for (let a = 0, from = at.values + i; a < row.length; a++, from += stride) row[a] = heap[from];
  }

  private gradient({ gradients }: Component, outcome: number): number {
    const { row } = this;
    let total = 0;
    for (let a = 0, from = outcome * row.length; a < row.length; a++)
      total += gradients[from + a] * row[a];
    return total;
  }

  /** Draws the holes of the loaded row together. */
  private drawHoles(g: number, missing: Int32Array): void {
    const { row, moves, terms, random } = this;
    const holes = missing.length;
    const lower = this.factored[g] ? this.lowers[g] : this.factor(g, missing);
    this.factored[g] = 1;
    for (let a = 0; a < holes; a++) moves[a] = -this.gradient(this.components[g], missing[a]);
    forwardInPlace(lower, holes, moves);
    for (let a = 0; a < holes; a++) moves[a] += drawTruncatedNormal(random, -Infinity, Infinity);
    backInPlace(lower, holes, moves);
    for (let a = 0; a < holes; a++) row[terms + missing[a]] += moves[a];
  }

  /** The holes come first, and then each censored outcome given all the others. */
  private drawPattern({ start, end, missing, censored, freed }: FreedPattern): void {
    const { store, labels, row, terms, random } = this;
    const { outcomes } = this.data;
    const { heap, stride } = store;
    const first = store.at.values + terms * stride;
    this.factored.fill(0);
    for (let i = start; i < end; i++) {
      this.load(i);
      if (missing.length > 0) this.drawHoles(labels[i] | 0, missing);
      const refused =
        freed >= 0 &&
        (row[terms + freed] < outcomes[freed].low[i] ||
          row[terms + freed] > outcomes[freed].high[i]);
      if (refused) {
        labels[i] = this.previous[i];
        this.load(i);
      }
      for (let a = 0; a < missing.length; a++)
        heap[first + missing[a] * stride + i] = row[terms + missing[a]];
      const component = this.components[labels[i] | 0];
      for (let a = 0; a < censored.length; a++) {
        const j = censored[a];
        if (j === freed && !refused) continue;
        const { low, high } = outcomes[j];
        const precision = component.precision[j * outcomes.length + j];
        const centre = row[terms + j] - this.gradient(component, j) / precision;
        const root = Math.sqrt(precision);
        const z = drawTruncatedNormal(random, (low[i] - centre) * root, (high[i] - centre) * root);
        heap[first + j * stride + i] = row[terms + j] = centre + z / root;
      }
    }
  }
}
