// Replicate weights for fractional imputation: the donors stay, and only the fractions change.
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { designReplicates } from "../design-variance.js";
import type { Replicates, WeightedRows } from "../method.js";
import type { DonorCell, DonorWeights } from "./donor-cell.js";
import { responseReplicates, samplingFractions } from "./finite-population.js";
import { onCommonScale } from "./fractional-file.js";
import type { Layout } from "./fractional-rows.js";
import { type CellShortfall, replicateNotes } from "./shortfalls.js";

/** Up to this many replicate weights (8 MB) are kept for the next estimand. */
const KEPT_WEIGHTS = 1 << 20;

/** Sets every cell's fractions for these sampling weights. */
export function reweighCells(
  cells: readonly DonorCell[],
  weights: Float64Array,
  donorWeights: DonorWeights = () => weights,
): CellShortfall[] {
  const shortfalls: CellShortfall[] = [];
  for (const cell of cells)
    for (const own of cell.reweigh(weights, donorWeights)) shortfalls.push({ ...own, cell });
  return shortfalls;
}

function remembered<Route extends Replicates>(route: Route, rows: number): Route {
  if (route.count * rows > KEPT_WEIGHTS) return route;
  const store = new Float64Array(route.count * rows);
  const kept: WeightedRows[] = [];
  const keep = (index: number): WeightedRows => {
    const { data, weights } = route.replicate(index);
    store.set(weights as Float64Array, index * rows);
    return { data, weights: store.subarray(index * rows, (index + 1) * rows) };
  };
  return { ...route, replicate: (index) => (kept[index] ??= keep(index)) };
}

type Reweigh = (weights: Float64Array, index: number, donorWeights?: DonorWeights) => WeightedRows;

function withResponseReplicates(
  route: Replicates,
  cells: readonly DonorCell[],
  design: SurveyDesign,
  random: RandomStream,
  reweigh: Reweigh,
): [Replicates, Diagnostic[]] {
  const fractions = samplingFractions(design);
  if (!fractions) return [route, []];
  const scales = typeof route.scale === "number" ? filled(route.count, route.scale) : route.scale;
  const largest = scales.reduce((most, next) => Math.max(most, next), 0);
  const items = cells.flatMap((cell) => cell.items);
  const extra = responseReplicates(
    items,
    design.weights,
    fractions,
    largest,
    random.child("response"),
  );
  if (extra.count === 0) return [route, []];
  const count = route.count + extra.count;
  const scale = filled(count, extra.scale);
  scale.set(scales);
  const replicate = (index: number): WeightedRows =>
    index < route.count
      ? route.replicate(index)
      : reweigh(design.weights, index, extra.donorWeightsAt(index - route.count));
  const message = `The last ${extra.count} of the ${count} replicates restore the variance from nonresponse that the finite population correction removes.`;
  const diagnostics = [note("finite-population-term", message)];
  // Below half its size, a bootstrap's perturbation is too small for an estimate that moves in steps.
  if (design.variance === "bootstrap" && extra.scale > 4 * largest) {
    const message =
      "To share their scale, the bootstrap replicates were drawn far towards the full weights, so standard errors of quantiles are unreliable. Leave out the finite population correction for those.";
    diagnostics.push(warning("shrunken-bootstrap", message));
  }
  return [{ ...route, count, scale, centre: "estimate", replicate }, diagnostics];
}

/**
 * The design's replicates with the fractions worked out again in each (Fuller and Kim 2005,
 * equations 15 and 19). They are on one scale, so a released file gives the very same variances.
 */
export function fractionReplicates(
  cells: readonly DonorCell[],
  layout: Layout,
  full: Float64Array,
  design: SurveyDesign,
  random: RandomStream,
): [Replicates, Diagnostic[]] {
  const shortfalls = new Map<number, CellShortfall[]>();
  // What fell short in the full sample has been reported already.
  const known = new Set(
    reweighCells(cells, design.weights).flatMap(({ kind, item }) => (kind === "mean" ? item : [])),
  );
  const scratch = new Float64Array(full.length);
  const reweigh: Reweigh = (weights, index, donorWeights) => {
    const serious = reweighCells(cells, weights, donorWeights).filter(
      ({ kind, item }) => kind === "no-donor" || (kind === "mean" && !known.has(item)),
    );
    if (serious.length > 0) shortfalls.set(index, serious);
    return { data: layout.data, weights: layout.weigh(weights, scratch) };
  };
  const [route, notes] = withResponseReplicates(
    designReplicates(design, random, reweigh),
    cells,
    design,
    random,
    reweigh,
  );
  const diagnostics = (): Diagnostic[] => replicateNotes([...shortfalls.values()], route.count);
  return [{ ...remembered(onCommonScale(route, full), full.length), diagnostics }, notes];
}
