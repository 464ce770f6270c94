// The search for a mixture: restarts at each size, and the choice of size by BIC (Schwarz 1978).
import type { RandomStream } from "../../numerics/random.js";
import { dot, sum } from "../../numerics/vectors.js";
import type { BlockedRows } from "./blocked-rows.js";
import { MixtureEm, type MixtureFit } from "./em.js";
import { freeParameters } from "./model.js";
import { predict } from "./predict.js";
import { type Parent, Starts } from "./starts.js";

export interface SearchOptions {
  /** The numbers of components on offer, in increasing order. */
  readonly components: readonly number[];
  /** Whether the covariance is shared: either answer, or both for BIC to choose between. */
  readonly shared: readonly boolean[];
  readonly penalty: number;
  readonly starts: number;
  readonly iterations: number;
}

export interface Candidate extends MixtureFit, Parent {
  readonly bic: number;
  /** A component has too few rows for its parameters, so its likelihood may be spurious. */
  readonly thin: boolean;
}

export interface Selection {
  readonly best: Candidate;
  /** Every size on offer that was fitted. */
  readonly tried: readonly Candidate[];
}

/** Each start runs this long, and the best goes on (Biernacki, Celeux and Govaert 2003). */
const SHORT_RUN = 8;
/** The tolerance, per row, that suffices to compare sizes. */
const SEARCH_TOLERANCE = 2e-5;
/** The search ends after this many sizes on offer in a row fail to lower BIC. */
const PATIENCE = 3;

/** Below this share of complete rows, their number says little about what the data identify. */
const SOME_COMPLETE = 0.1;

/**
 * Whether any component rests on too few rows for the terms fitted to them: on each outcome, and on
 * all together, since a plane through a few complete rows makes the likelihood unbounded.
 */
export function isThin({ data, layout, source, blocks }: BlockedRows, fit: Parent): boolean {
  const { components, shared, probabilities } = fit;
  const { length } = source;
  if (components === 1) return false;
  const terms = layout.regressors + (shared ? 0 : layout.outcomes);
  const complete = new Float64Array(length);
  for (const { first, runs } of blocks)
    for (const { from, to, missing } of runs)
      if (missing.length === 0) complete.fill(1, first + from, first + to);
  const jointly = !shared && layout.outcomes > 1 && sum(complete) >= SOME_COMPLETE * length;
  for (let g = 0; g < components; g++) {
    const own = probabilities.subarray(g * length, (g + 1) * length);
    if (sum(own) < 0.5 || (jointly && dot(own, complete) < 1.5 * terms)) return true;
    // A mean alone cannot make the likelihood unbounded, so an outlier may have its own component.
    if (terms === 1) continue;
    for (const column of data.outcomes) {
      let seen = 0;
      for (let i = 0; i < length; i++) if (!Number.isNaN(column[source[i]])) seen += own[i];
      if (seen < 2 * terms) return true;
    }
  }
  return false;
}

function assess(em: MixtureEm, fit: MixtureFit): Candidate {
  const { posterior } = em.sums;
  const { rows } = posterior;
  const parent = { ...fit, probabilities: predict(posterior, fit.parameters).probabilities };
  const bic =
    -2 * fit.logLikelihood + freeParameters(rows.layout, fit) * Math.log(rows.source.length);
  return { ...parent, bic, thin: isThin(rows, parent) };
}

/** A sound fit beats a thin one, and then the lower BIC wins. */
function isBetter(a: Candidate, b: Candidate | undefined): boolean {
  return !b || (a.thin === b.thin ? a.bic < b.bic : b.thin);
}

/** Fits the sizes in turn from one upwards, each starting partly from the one before. */
export function selectMixture(
  rows: BlockedRows,
  weights: Float64Array,
  options: SearchOptions,
  random: RandomStream,
): Selection {
  const { components: offered, penalty, iterations } = options;
  const limits = { tolerance: SEARCH_TOLERANCE * weights.length, iterations };
  const first = new MixtureEm(rows, { components: 1, shared: options.shared[0], penalty });
  const single = assess(first, first.fit(new Float64Array(rows.layout.size), weights, limits));
  let starts: Starts | undefined;
  const grow = (parent: Candidate): Candidate => {
    const { shared } = parent;
    const components = parent.components + 1;
    const em = new MixtureEm(rows, { components, shared, penalty });
    const stream = random.child(components, +shared);
    const short = Array.from({ length: options.starts }, (_, index) => {
      starts ??= new Starts(rows, weights, single);
      const { parameters, memberships } = starts.at(index, parent, stream);
      const start = em.step(parameters, weights, memberships);
      return em.fit(start, weights, { ...limits, iterations: Math.min(SHORT_RUN, iterations) });
    });
    let best: Candidate | undefined;
    for (const { parameters } of short.sort((a, b) => b.objective - a.objective)) {
      const candidate = assess(em, em.fit(parameters, weights, limits));
      if (isBetter(candidate, best)) best = candidate;
      if (!candidate.thin) break;
    }
    return best as Candidate;
  };
  const tried = offered[0] === 1 ? [single] : [];
  for (const shared of options.shared) {
    let best = offered[0] === 1 ? single : undefined;
    let [latest, failures] = [{ ...single, shared }, 0];
    while (latest.components < offered[offered.length - 1] && failures < PATIENCE) {
      latest = grow(latest);
      if (!offered.includes(latest.components)) continue;
      tried.push(latest);
      if (isBetter(latest, best)) [best, failures] = [latest, 0];
      else failures++;
    }
  }
  return { best: tried.reduce((best, next) => (isBetter(next, best) ? next : best)), tried };
}

/** A shake moves each weight up or down by this share: far more than a jackknife's replicate does. */
const SHAKE = 0.8;
/** It must gain this much to count as another maximum. */
const SHAKE_GAIN = 0.05;
/** Tight enough for a climb to cross the plateau that lies beyond a shallow maximum. */
const SHAKE_TOLERANCE = 2e-4;
const MOST_ESCAPES = 10;

/**
 * Escapes from shallow maxima by climbing under disturbed weights and then under the true ones (Wood
 * 2001), until `starts` shakes in a row fail. Replicates would otherwise slip from such a maximum,
 * and the jackknife would take the jump for sampling error.
 */
export function shake(
  em: MixtureEm,
  start: Float64Array,
  weights: Float64Array,
  { starts, iterations }: Pick<SearchOptions, "starts" | "iterations">,
  random: RandomStream,
): Float64Array {
  const limits = { tolerance: SHAKE_TOLERANCE, iterations };
  let best = assess(em, em.fit(start, weights, limits));
  let signs: Float64Array = weights;
  for (let failures = 0, escapes = 0; failures < starts && escapes < MOST_ESCAPES; ) {
    // Opposite shakes come in pairs, since a maximum is often shallow on one side only.
    signs = failures % 2 ? signs.map((s) => -s) : weights.map(() => (random.index(2) ? 1 : -1));
    const disturbed = weights.map((w, i) => w * (1 + SHAKE * signs[i]));
    const away = em.fit(best.parameters, disturbed, limits);
    const back = em.fit(away.parameters, weights, limits);
    const found = back.objective > best.objective + SHAKE_GAIN && assess(em, back);
    if (found && (best.thin || !found.thin)) [best, failures, escapes] = [found, 0, escapes + 1];
    else failures++;
  }
  return best.parameters;
}
