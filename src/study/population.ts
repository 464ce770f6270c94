import type { Dataset } from "../data/dataset.js";
import { FitError } from "../numerics/errors.js";
import type { Selection } from "../survey/selection.js";
import type { DataModel, Realisation } from "./data-model.js";
import type { Missingness } from "./missingness.js";
import { outputLabel, type PlannedEstimand } from "./planned-estimand.js";
import type { SamplePlan } from "./sample-plan.js";
import type { ParsedSpec } from "./schema.js";
import type { StudySource } from "./source.js";

export interface PopulationSettings {
  /** How many fixed populations take turns; absent when each replicate draws its own. */
  readonly count?: number;
  /** Who responds is settled in the population, not anew in each sample. */
  readonly fixedResponse: boolean;
}

/** One finite population. */
export interface Population {
  readonly realisation: Realisation;
  readonly full: Dataset;
  /** With its values deleted, if response is fixed. */
  readonly observed?: Dataset;
  /** Absent when every unit is taken. */
  readonly select?: (replicate: number) => Selection;
  readonly selectSecond?: (replicate: number) => Selection;
  /** An estimand's value in this population, by output label; empty if it has none. */
  valuesOf(planned: PlannedEstimand): ReadonlyMap<string, number>;
}

/** Data read from a file are a fixed population even if the study does not say so. */
export function populationSettings(
  source: StudySource,
  spec: ParsedSpec,
): PopulationSettings | undefined {
  const given = spec.population ?? (spec.data.file === undefined ? undefined : "fixed");
  if (given === undefined) return undefined;
  const {
    kind,
    count,
    fixed_response: fixedResponse = false,
  } = typeof given === "string" ? { kind: given } : given;
  if (kind === "fixed") return { count: count ?? 1, fixedResponse };
  if (count === undefined) return { fixedResponse };
  throw source.keyError(
    ["population", "count"],
    "A redrawn population is new in every replicate.",
    "Remove the count.",
  );
}

/** The fixed population that a replicate uses, both counted from 1. */
export function populationOf(replicate: number, count: number): number {
  return ((replicate + count - 1) % count) + 1;
}

/** Keeps fixed populations for reuse, up to a few hundred megabytes. */
export class PopulationCache {
  private static readonly MOST_CELLS = 30_000_000;
  private readonly kept = new Map<string, { populations: Population[]; cells: number }>();
  private cells = 0;

  get(scenario: string, index: number, cells: number, create: () => Population): Population {
    const own = this.kept.get(scenario) ?? { populations: [], cells: 0 };
    if (own.populations[index]) return own.populations[index];
    const isFull = (): boolean => this.cells > 0 && this.cells + cells > PopulationCache.MOST_CELLS;
    if (isFull()) {
      this.kept.clear();
      this.cells = own.cells;
    }
    this.kept.set(scenario, own);
    // A scenario's populations take turns, so forgetting one to keep the next would reuse none.
    if (isFull()) return create();
    own.populations[index] = create();
    own.cells += cells;
    this.cells += cells;
    return own.populations[index];
  }
}

function censusValues(
  model: DataModel,
  full: Dataset,
  planned: PlannedEstimand,
  weights?: Float64Array,
): Map<string, number> {
  const { estimand, path, truths } = planned;
  if (estimand.source !== "data" || estimand.varianceOf || truths.size > 0) return new Map();
  return model.source.at(path, () => {
    // A file may have holes of its own, and then the truth is unknown.
    if (full.select(estimand.columns(full)).incompleteColumns().length > 0) return new Map();
    try {
      const { terms, values } = estimand.bind(full)({ weights });
      return new Map(terms.map((term, k) => [outputLabel(planned, term), values[k]]));
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
      throw model.source.error(
        path,
        `It has no value in the population: ${error.message}`,
        "State its truth.",
      );
    }
  });
}

function createPopulation(
  model: DataModel,
  index: number,
  missingness?: Missingness,
  sample?: SamplePlan,
  second?: SamplePlan,
): Population {
  const realisation = model.realise(index);
  const full = model.dataset(realisation, model.visibleInPopulation);
  const weights = sample?.rowWeights(realisation, index);
  const values = new Map<PlannedEstimand, Map<string, number>>();
  return {
    realisation,
    full,
    observed: missingness?.apply(full, realisation, index),
    select: sample?.selects ? sample.sampler(realisation, index) : undefined,
    selectSecond: second?.sampler(realisation, index),
    valuesOf(planned: PlannedEstimand): ReadonlyMap<string, number> {
      if (!values.has(planned)) values.set(planned, censusValues(model, full, planned, weights));
      return values.get(planned) as Map<string, number>;
    },
  };
}

/** Gives the population of each replicate of one scenario. */
export function populations(
  model: DataModel,
  settings: PopulationSettings,
  missingness: Missingness,
  { sample, second }: { readonly sample?: SamplePlan; readonly second?: SamplePlan },
  cache: PopulationCache,
): (replicate: number) => Population {
  const { count, fixedResponse } = settings;
  const late =
    fixedResponse &&
    model.sampleVariableIn([...missingness.names, ...model.source.keys(["missingness"])]);
  if (late)
    throw model.source.keyError(
      ["population", "fixed_response"],
      `Deletion involves "${late}", which is generated only after sampling.`,
      "Remove fixed_response, or make it a variable of the data.",
    );
  const create = (index: number): Population =>
    createPopulation(model, index, fixedResponse ? missingness : undefined, sample, second);
  if (count === undefined) return create;
  const scenario = JSON.stringify(model.scenario.labels);
  // The frame and the bookkeeping weigh about as much as twenty more variables.
  const cells = model.size * (model.variables.size + (sample ? 20 : 0) + (second ? 20 : 0));
  return (replicate) => {
    const index = populationOf(replicate, count);
    return cache.get(scenario, index, cells, () => create(index));
  };
}
