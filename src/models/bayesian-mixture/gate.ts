// The multinomial logit model of a row's component, given the labels.
import { EXP_LIMIT } from "../../numerics/column-store.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { drawPolyaGamma } from "../../numerics/polya-gamma.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawGamma } from "../../numerics/samplers.js";
import { backInPlace, factorInPlace, forwardInPlace } from "./in-place.js";
import type { MixtureData, MixturePrior, MixtureStore } from "./model.js";

/** Above these log odds the stored exponentials may have been capped, so logarithms take over. */
const CAPPED = EXP_LIMIT / 2;
const CAPPED_ODDS = Math.exp(CAPPED);

/**
 * An exact draw from the density proportional to N(t; centre, variance) exp(−eᵗ), by rejection. The
 * tangent to eᵗ at the mode, found roughly by Newton's method, gives a normal envelope.
 */
export function drawLogWeight(random: RandomStream, centre: number, variance: number): number {
  // The mode lies below this, and Newton's steps approach it from above.
  let mode = Math.min(centre, Math.log(1 + Math.max(centre, 0) / variance));
  for (let step = Infinity; step > 1e-3; mode -= step) {
    const pull = variance * Math.exp(mode);
    step = (mode - centre + pull) / (1 + pull);
  }
  const slope = Math.exp(mode);
  for (;;) {
    const t = centre - variance * slope + Math.sqrt(variance) * random.normal();
    if (Math.log(random.uniform()) < slope * (1 + t - mode) - Math.exp(t)) return t;
  }
}

/** Keeps the store's `logits`, log u_g + x′α_g, and their exponentials `odds`. */
export class Gate {
  /** A row for each component: α, then log u. */
  readonly coefficients: Float64Array;
  private readonly store: MixtureStore;
  private readonly data: MixtureData;
  private readonly prior: MixturePrior;
  private readonly random: RandomStream;
  private readonly terms: number;
  /** The terms, then the working response. */
  private readonly design: readonly Float64Array[];
  private readonly tilts: Float64Array;
  private readonly weights: Float64Array;
  private readonly precision: Float64Array;
  private readonly drawn: Float64Array;

  constructor(store: MixtureStore, data: MixtureData, prior: MixturePrior, random: RandomStream) {
    [this.store, this.data, this.prior, this.random] = [store, data, prior, random];
    const terms = data.predictors.length + 1;
    this.terms = terms;
    this.coefficients = new Float64Array(prior.components * terms);
    this.design = [
      ...Array.from({ length: terms }, (_, j) => store.column("values", j, data.informative)),
      store.column("scratch", 0, data.informative),
    ];
    this.weights = store.column("scratch", 1, data.informative);
    this.tilts = store.column("scratch", 2, data.informative);
    this.precision = new Float64Array(terms * terms);
    this.drawn = new Float64Array(terms);
    for (let g = 0; g < prior.components; g++) this.refresh(g);
  }

  /** Draws each component's coefficients given the others'. */
  update(counts: Int32Array): void {
    const { store, prior, data } = this;
    for (let g = 1; g < prior.components; g++) {
      for (let h = 0; h < prior.components; h++) store.factors[h] = +(h !== g);
      store.combine(store.at.odds, prior.components, store.at.scratch, data.informative);
      if (counts[g] > 0) this.drawOccupied(g);
      else this.drawEmpty(g);
    }
  }

  /**
   * Proposes that `g` and the reference component change places. No probability changes, so the
   * priors alone decide. The caller must exchange their other parameters if it returns true.
   */
  exchange(g: number): boolean {
    const { coefficients, terms, prior } = this;
    const moved = (h: number, j: number): number =>
      (h === g ? 0 : coefficients[h * terms + j]) - coefficients[g * terms + j];
    let gain = 0;
    for (let h = 1; h < prior.components; h++) {
      for (let j = 0; j < terms; j++)
        gain += this.logPrior(j, moved(h, j)) - this.logPrior(j, coefficients[h * terms + j]);
    }
    if (!(Math.log(this.random.uniform()) < gain)) return false;
    coefficients.set(
      coefficients.map((_, k) => (k < terms ? 0 : moved((k / terms) | 0, k % terms))),
    );
    for (let h = 1; h < prior.components; h++) this.refresh(h);
    return true;
  }

  private logPrior(term: number, value: number): number {
    const { concentration, gateSd } = this.prior;
    return term < this.terms - 1
      ? -0.5 * (value / gateSd) ** 2
      : concentration * value - Math.exp(value);
  }

  private refresh(g: number): void {
    const { store, terms, data } = this;
    const shift = g * store.stride;
    for (let j = 0; j < terms; j++) store.factors[j] = this.coefficients[g * terms + j];
    store.combine(store.at.values, terms, store.at.logits + shift, data.rows);
    store.exp(store.at.logits + shift, store.at.odds + shift, data.informative);
  }

  /** The paper's C: the logarithm of a row's odds summed over the components other than `g`. */
  private logOthers(g: number, row: number): number {
    const { heap, stride, at } = this.store;
    let most = 0;
    let total = 1;
    for (let h = 1; h < this.prior.components; h++) {
      const gap = h === g ? -Infinity : heap[at.logits + h * stride + row] - most;
      total = gap > 0 ? total * Math.exp(-gap) + 1 : total + Math.exp(gap);
      most += Math.max(gap, 0);
    }
    return most + Math.log(total);
  }

  /** Given Pólya-gamma variables (equation 5), draws log u with α integrated out, and then α. */
  private drawOccupied(g: number): void {
    const { store, terms, tilts, weights, precision, drawn, random, prior } = this;
    const { heap, at } = store;
    const response = this.design[terms];
    const logits = at.logits + g * store.stride;
    const { labels } = at;
    store.log(at.scratch, at.scratch, weights.length);
    for (let i = 0; i < weights.length; i++) {
      if (response[i] > CAPPED) response[i] = this.logOthers(g, i);
      tilts[i] = heap[logits + i] - response[i];
    }
    drawPolyaGamma(random, tilts, weights);
    for (let i = 0; i < weights.length; i++)
      response[i] += (+(heap[labels + i] === g) - 0.5) / weights[i];
    const products = crossProduct(this.design, weights);
    const last = terms - 1;
    for (let j = 0; j < terms; j++) {
      for (let k = 0; k <= j; k++) precision[j * terms + k] = products[j * (terms + 1) + k];
      drawn[j] = products[terms * (terms + 1) + j];
      if (j < last) precision[j * terms + j] += 1 / prior.gateSd ** 2;
    }
    drawn[last] += prior.concentration;
    factorInPlace(precision, terms);
    forwardInPlace(precision, terms, drawn);
    const pivot = precision[terms * terms - 1];
    drawn[last] = pivot * drawLogWeight(random, drawn[last] / pivot, 1 / (pivot * pivot));
    for (let j = 0; j < last; j++) drawn[j] += random.normal();
    backInPlace(precision, terms, drawn);
    this.coefficients.set(drawn, g * terms);
    this.refresh(g);
  }

  /**
   * Proposes from the prior. An empty component's coefficients are hardly constrained, and
   * Pólya-gamma steps would take thousands of sweeps to cross their range.
   */
  private drawEmpty(g: number): void {
    const { store, terms, drawn, random } = this;
    const { concentration, gateSd } = this.prior;
    const { heap, at, stride } = store;
    const rows = this.data.informative;
    for (let j = 0; j < terms - 1; j++) drawn[j] = gateSd * random.normal();
    drawn[terms - 1] =
      Math.log(drawGamma(random, concentration + 1)) + Math.log(random.uniform()) / concentration;
    store.factors.set(drawn);
    const others = at.scratch;
    const logits = others + stride;
    const odds = logits + stride;
    const oldLogits = at.logits + g * stride;
    const oldOdds = at.odds + g * stride;
    store.combine(at.values, terms, logits, rows);
    store.exp(logits, odds, rows);
    // One over the probability that no row joins the component, now and under the proposal.
    let before = 1;
    let after = 1;
    for (let i = 0; i < rows; i++) {
      if (heap[others + i] > CAPPED_ODDS) {
        const offset = this.logOthers(g, i);
        before *= 1 + Math.exp(heap[oldLogits + i] - offset);
        after *= 1 + Math.exp(heap[logits + i] - offset);
      } else {
        const share = 1 / heap[others + i];
        before *= 1 + heap[oldOdds + i] * share;
        after *= 1 + heap[odds + i] * share;
      }
    }
    if (!(random.uniform() * after < before)) return;
    this.coefficients.set(drawn, g * terms);
    this.refresh(g);
  }
}
