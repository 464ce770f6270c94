import type { Library } from "../methods/extensions.js";
import { parseWith } from "../methods/schema-problem.js";
import { RandomStream } from "../numerics/random.js";
import { DataModel } from "./data-model.js";
import { readDesign, type Scenario } from "./factors.js";
import type { Filter, Labels } from "./filter.js";
import { type Missingness, readMissingness } from "./missingness.js";
import { type PlannedEstimand, planEstimands } from "./planned-estimand.js";
import { type PlannedMethod, planMethod } from "./planned-method.js";
import {
  type Population,
  PopulationCache,
  type PopulationSettings,
  populationSettings,
  populations,
} from "./population.js";
import { SamplePlan } from "./sample-plan.js";
import { type ParsedSpec, STUDY_FORMAT, studySchema } from "./schema.js";
import type { StudySource } from "./source.js";
import { type DataFile, dataFileName, readVariables, type Variable } from "./variables.js";

/** Everything needed to run the replicates of one scenario. */
export interface ScenarioPlan {
  readonly labels: Labels;
  readonly model: DataModel;
  readonly missingness: Missingness;
  readonly sample?: SamplePlan;
  readonly second?: SamplePlan;
  readonly population?: PopulationSettings & { at(replicate: number): Population };
  /** The size is part of the design, so the data cannot be generated with more rows. */
  readonly rigid: boolean;
  readonly estimands: readonly PlannedEstimand[];
  readonly methods: readonly PlannedMethod[];
  readonly level: number;
}

/** Functions that tie the rows of a dataset together. */
const WHOLE_DATASET = ["row", "per", "wishart"];

export function parseSpec(source: StudySource): ParsedSpec {
  const { value } = source;
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw source.error(
      [],
      "This is not a study.",
      "Start from the file that `lacuna init` writes.",
    );
  }
  const format = (value as { lacuna?: unknown }).lacuna;
  if (typeof format === "number" && format > STUDY_FORMAT) {
    const reason = `The study has format ${format}, but this version reads up to ${STUDY_FORMAT}.`;
    throw source.error(["lacuna"], reason, "Upgrade lacuna-stats.");
  }
  return parseWith(studySchema, value, ({ path, atKey, reason, remedy }) =>
    source[atKey ? "keyError" : "error"](path, reason, remedy),
  );
}

/** A study whose keys and factors are valid. Scenarios are planned, and so checked, on demand. */
export class Study {
  readonly source: StudySource;
  readonly spec: ParsedSpec;
  readonly library: Library;
  readonly seed: number;
  readonly factors: Filter;
  readonly scenarios: readonly Scenario[];
  readonly methodLabels: readonly string[];
  readonly population?: PopulationSettings;
  /** For each scenario. They differ only if its data file does. */
  private readonly variables: readonly ReadonlyMap<string, Variable>[];
  private readonly cache = new PopulationCache();
  private readonly plans: ScenarioPlan[] = [];

  constructor(
    source: StudySource,
    library: Library,
    seed?: number,
    files: readonly DataFile[] = [],
  ) {
    this.source = source;
    this.spec = parseSpec(source);
    this.library = library;
    this.seed = seed ?? this.spec.seed;
    ({ factors: this.factors, scenarios: this.scenarios } = readDesign(source, this.spec));
    const own = files.length > 0 ? [] : [readVariables(source, this.spec)];
    const byFile = new Map(
      files.map((file) => [file.name, readVariables(source, this.spec, file)]),
    );
    this.variables = this.scenarios.map(
      (scenario) => byFile.get(dataFileName(source, this.spec, scenario) ?? "") ?? own[0],
    );
    this.population = populationSettings(source, this.spec);
    this.methodLabels = source.keys(["methods"]);
    if (this.methodLabels.length === 0) {
      throw source.keyError(
        ["methods"],
        "There are no methods.",
        "Add one, such as CC: complete-case.",
      );
    }
  }

  plan(index: number): ScenarioPlan {
    this.plans[index] ??= this.planScenario(index);
    return this.plans[index];
  }

  private planScenario(index: number): ScenarioPlan {
    const scenario = this.scenarios[index];
    const { source, spec, library, factors } = this;
    const model = new DataModel(
      source,
      scenario,
      this.variables[index],
      library.generators,
      RandomStream.from(this.seed),
    );
    const missingness = readMissingness(model, spec);
    const estimands = planEstimands(model, spec, factors, library);
    const sample = spec.sample && new SamplePlan(model, spec.sample, spec, "sample");
    const second =
      spec.second_sample && new SamplePlan(model, spec.second_sample, spec, "second_sample");
    const population = this.population && {
      ...this.population,
      at: populations(model, this.population, missingness, { sample, second }, this.cache),
    };
    const { factors: own, calls } = model.describe([...model.visible, ...missingness.names]);
    const rigid =
      population !== undefined ||
      sample !== undefined ||
      [...calls, ...missingness.calls].some((name) => WHOLE_DATASET.includes(name));
    const dataFactors = [
      ...own,
      ...missingness.factors,
      ...(sample?.factors ?? []),
      ...(second?.factors ?? []),
    ];
    const surroundings = { model, spec, factors, library, estimands, dataFactors };
    const methods = this.methodLabels.flatMap((label) => planMethod(label, surroundings) ?? []);
    return {
      labels: scenario.labels,
      model,
      missingness,
      sample,
      second,
      population,
      rigid,
      estimands,
      methods,
      level: spec.level,
    };
  }
}
