// The true values that one replicate's estimates are judged against, where there is a population.
import { outputLabel, type PlannedEstimand } from "./planned-estimand.js";
import type { ReplicateData } from "./replicate.js";
import type { ScenarioPlan } from "./study.js";

type Targets = ReadonlyMap<string, number>;

const MOVED = new WeakMap<ReplicateData, Map<PlannedEstimand, Targets>>();

/**
 * Drawing a share f of a population leaves an estimate 1 − f of the variance that independent rows
 * would give it. Drawing with replacement restores the rest, but repeats rows, and a row's copy is a
 * perfect donor. So an `independent` sample keeps its rows distinct, and its truth moves instead:
 * away from the complete sample's estimate, until their distance has the full variance.
 */
export function targetsOf(
  plan: ScenarioPlan,
  planned: PlannedEstimand,
  data: ReplicateData,
): Targets | undefined {
  const { population, full } = data;
  const census = population?.valuesOf(planned);
  const { estimand } = planned;
  if (!population || !census?.size || !plan.sample?.independent || estimand.source !== "data")
    return census;
  const known = MOVED.get(data) ?? new Map<PlannedEstimand, Targets>();
  if (known.has(planned)) return known.get(planned);
  const stretch = 1 / Math.sqrt(1 - full.rowCount / population.full.rowCount);
  const { terms, values } = estimand.bind(full)();
  const moved = new Map(
    terms.map((term, k) => {
      const label = outputLabel(planned, term);
      return [label, values[k] - stretch * (values[k] - (census.get(label) ?? Number.NaN))];
    }),
  );
  MOVED.set(data, known.set(planned, moved));
  return moved;
}
