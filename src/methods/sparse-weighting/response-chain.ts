import { crossVector } from "../../numerics/cross-product.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled, gather } from "../../numerics/vectors.js";
import { asymptoticApproximation, laplaceApproximation, type Normal } from "./approximations.js";
import type { Candidates } from "./candidates.js";
import { Noise } from "./noise.js";
import { Indicators, type Model, type SpikeSlab, screenedModel } from "./spike-slab.js";

export interface ChainSettings extends SpikeSlab {
  readonly sampler: "laplace" | "asymptotic";
  readonly start: "screened" | "full";
  readonly burnIn: number;
  readonly draws: number;
}

/** Every iteration's model, burn-in included, and the coefficients of its members after that. */
export interface ResponseChain {
  readonly models: readonly Model[];
  readonly coefficients: readonly Float64Array[];
}

/** Cached factors may hold this many numbers in all: 160 MB. */
const CACHE_NUMBERS = 2e7;

/** Fills `into` with mean + L′⁻¹ε. The solve goes by rows, two at a time: it is the chain's cost. */
export function drawNormal({ mean, lower }: Normal, noise: Noise, into: Float64Array): void {
  const size = mean.length;
  noise.fill(into);
  let i = size - 1;
  for (; i > 0; i -= 2) {
    const row = i * size;
    const above = row - size;
    const a = into[i] / lower[row + i];
    const b = (into[i - 1] - a * lower[row + i - 1]) / lower[above + i - 1];
    for (let k = 0; k < i - 1; k++) into[k] -= a * lower[row + k] + b * lower[above + k];
    into[i] = mean[i] + a;
    into[i - 1] = mean[i - 1] + b;
  }
  if (i === 0) into[0] = mean[0] + into[0] / lower[0];
}

/** Gibbs sampling of the response model's terms and coefficients, each given the other. */
export function runResponseChain(
  candidates: Candidates,
  settings: ChainSettings,
  random: RandomStream,
): ResponseChain {
  const { columns, responded, respondents } = candidates;
  const size = columns.length;
  const approximate = (
    settings.sampler === "laplace" ? laplaceApproximation : asymptoticApproximation
  )(candidates);
  const cache = new Map<Model, Normal>();
  const posteriorOf = (model: Model): Normal => {
    const known = cache.get(model);
    if (known) return known;
    const precisions = filled(size, 1 / settings.spike);
    for (const j of model) precisions[j] = 1 / settings.slab;
    const normal = approximate(precisions);
    if (cache.size * size * size > CACHE_NUMBERS) cache.clear();
    cache.set(model, normal);
    return normal;
  };
  const rarer = Math.min(respondents.length, responded.length - respondents.length);
  const start =
    settings.start === "full"
      ? [...columns.keys()]
      : screenedModel(crossVector(columns, responded), rarer);
  const indicators = new Indicators(size, start, settings, random);
  const noise = new Noise(random);
  const current = new Float64Array(size);
  const models: Model[] = [];
  const coefficients: Float64Array[] = [];
  drawNormal(posteriorOf(indicators.model), noise, current);
  for (let iteration = 0; iteration < settings.burnIn + settings.draws; iteration++) {
    const model = indicators.update(current);
    drawNormal(posteriorOf(model), noise, current);
    models.push(model);
    if (iteration >= settings.burnIn) coefficients.push(gather(current, model));
  }
  return { models, coefficients };
}
