// A study's `sample`: how units are drawn from its population, or the design of data generated as a sample.
import { Dataset } from "../data/dataset.js";
import { evaluateFinite } from "../language/evaluate.js";
import { callsIn, print } from "../language/syntax.js";
import { toScalar } from "../language/values.js";
import { FitError } from "../numerics/errors.js";
import type { RandomStream } from "../numerics/random.js";
import { suggest } from "../numerics/suggest.js";
import { sum } from "../numerics/vectors.js";
import {
  buildDesign,
  checkStrata,
  clusterLayout,
  varianceSettings,
} from "../survey/build-design.js";
import { independentDesign, type SurveyDesign, type VarianceSettings } from "../survey/design.js";
import { rejectiveSampler } from "../survey/rejective.js";
import {
  frameOf,
  resampleClusters,
  type Selection,
  selectClusters,
  selectPoisson,
} from "../survey/selection.js";
import type { DataModel, Realisation } from "./data-model.js";
import type { Definition } from "./definitions.js";
import { STUDY_LIMITS } from "./limits.js";
import type { Dependencies } from "./missingness.js";
import {
  checkSampleKeys,
  recordedColumns,
  type SampleBlock,
  type SampleSpec,
} from "./sample-keys.js";
import type { ParsedSpec } from "./schema.js";

type Quantity = "size" | "probability" | "weights";

export class SamplePlan implements Dependencies {
  readonly names: readonly string[];
  readonly calls: readonly string[];
  readonly factors: readonly string[];
  readonly text: unknown;
  /** Whether it draws units, and does not merely describe the rows. */
  readonly selects: boolean;
  /** The population's variables that it records, and the visible ones that it does not. */
  readonly recorded: readonly string[];
  readonly unrecorded: readonly string[];
  /** The variables known for every unit. */
  readonly frame: readonly string[];
  readonly hidesDesign: boolean;
  /** Its rows stand for independent draws from an infinite population. */
  readonly independent: boolean;
  private readonly block: SampleBlock;
  private readonly rejective: boolean;
  private readonly model: DataModel;
  private readonly sample: SampleSpec;
  private readonly quantity?: Definition;
  private readonly structure: readonly string[];
  private readonly settings: VarianceSettings & Pick<SurveyDesign, "columns">;
  private readonly stream: RandomStream;

  constructor(model: DataModel, sample: SampleSpec, spec: ParsedSpec, block: SampleBlock) {
    const { source, definitions } = model;
    checkSampleKeys(source, spec, block);
    this.block = block;
    this.structure = (["strata", "cluster"] as const).flatMap((key) => {
      const name = sample[key];
      if (name === undefined || model.variables.has(name)) return name ?? [];
      throw source.error(
        [this.block, key],
        `There is no variable "${name}".`,
        suggest(name, model.variables.keys()),
      );
    });
    const key = (["size", "probability", "weights"] as Quantity[]).find(
      (name) => sample[name] !== undefined,
    );
    this.selects = key === "size" || key === "probability" || sample.bootstrap === true;
    this.independent = sample.independent ?? false;
    this.model = model;
    this.sample = sample;
    this.quantity = key && definitions.resolve(source.expression([this.block, key]));
    this.settings = {
      ...source.at([this.block], () =>
        varianceSettings({ ...sample, weights: undefined, fpc: undefined }),
      ),
      columns: [...this.structure, ...(sample.bootstrap ? (this.quantity?.names ?? []) : [])],
    };
    this.names = [...this.structure, ...(this.quantity?.names ?? [])];
    const late = model.sampleVariableIn(this.names);
    if (late)
      throw source.keyError(
        [block],
        `The design uses "${late}", which is generated only after sampling.`,
        "Make it a variable of the data.",
      );
    this.hidesDesign = sample.hide_design ?? this.independent;
    this.frame = spec.sample?.frame ?? [];
    this.recorded = recordedColumns(model, spec, block, this.hidesDesign ? [] : this.structure);
    this.unrecorded = model.visibleInPopulation.filter((name) => !this.recorded.includes(name));
    const rejective =
      sample.rejective === undefined
        ? undefined
        : definitions.resolve(source.expression([block, "rejective"]));
    this.rejective =
      rejective !== undefined &&
      source.at(rejective.path, () =>
        toScalar(definitions.constantValue(rejective), rejective.node),
      ) !== 0;
    this.calls = this.quantity ? callsIn(this.quantity.node) : [];
    this.factors = [
      ...model.describe(this.names).factors,
      ...(this.quantity?.factors ?? []),
      ...(rejective?.factors ?? []),
    ];
    this.text = [
      {
        ...sample,
        size: undefined,
        probability: undefined,
        weights: undefined,
        rejective: this.rejective || undefined,
      },
      key,
      this.quantity && print(this.quantity.node),
    ];
    this.stream = model.stream([this.block], this.factors);
  }

  /** The design of data that are generated as the sample itself. */
  declared(realisation: Realisation, replicate: number): SurveyDesign {
    const { strata, cluster, lonely } = this.sample;
    const design = this.model.source.at(
      [this.block],
      () => buildDesign(this.structureOf(realisation), { strata, cluster, lonely }).design,
    );
    const weights = this.quantity
      ? this.evaluate(realisation, replicate, (w) => w > 0, "above 0")
      : design.weights;
    return { ...design, ...this.settings, weights };
  }

  /** How many units each row of the population stands for, where the data are a weighted sample. */
  rowWeights(realisation: Realisation, index: number): Float64Array | undefined {
    return this.selects && !this.sample.bootstrap
      ? undefined
      : this.declared(realisation, index).weights;
  }

  /** Prepares one population for sampling, and returns the draw of each replicate's sample. */
  sampler(population: Realisation, index: number): (replicate: number) => Selection {
    const draw =
      this.sample.probability === undefined
        ? this.clusterSampler(population, index)
        : this.poissonSampler(population, index);
    return (replicate) => {
      const { rows, design } = draw(this.stream.child(replicate));
      if (rows.length === 0)
        throw new FitError(
          `The sample of replicate ${replicate} is empty. Raise the inclusion probabilities.`,
        );
      const strata =
        this.sample.fpc === false
          ? design.strata.map((stratum) => ({ ...stratum, fraction: 0 }))
          : design.strata;
      const described = { ...design, ...this.settings, strata };
      if (!design.poisson && !this.hidesDesign)
        this.model.source.at([this.block, "size"], () => checkStrata(described));
      return { rows, design: described };
    };
  }

  private poissonSampler(
    population: Realisation,
    index: number,
  ): (random: RandomStream) => Selection {
    const probabilities = this.evaluate(
      population,
      index,
      (p) => p > 0 && p <= 1,
      "above 0 and at most 1",
    );
    if (!this.rejective) return (random) => selectPoisson(probabilities, random);
    const expected = sum(probabilities);
    const size = Math.round(expected);
    if (size >= 2 && Math.abs(expected - size) < 1e-6) return rejectiveSampler(probabilities, size);
    throw this.model.source.error(
      [this.block, "probability"],
      `The probabilities sum to ${+expected.toPrecision(10)}, but a rejective sample's size must be a whole number from 2 up.`,
      "Scale them, as in 200 * z / sum(z).",
    );
  }

  private clusterSampler(
    population: Realisation,
    index: number,
  ): (random: RandomStream) => Selection {
    const { strata, cluster, replace = false } = this.sample;
    const { stratumOf, ...layout } = this.model.source.at([this.block], () =>
      clusterLayout(this.structureOf(population), { strata, cluster }),
    );
    const frame = frameOf({ ...independentDesign(population.rows), ...layout });
    const own = this.rowWeights(population, index);
    if (own) return (random) => resampleClusters(frame, own, random);
    const wanted = this.evaluate(
      population,
      index,
      (n) => n >= 1 && Math.abs(n - Math.round(n)) < 1e-6,
      "a whole number from 1 up",
    );
    const sizes = layout.strata.map(({ first }) => Math.round(wanted[frame.members(first)[0]]));
    const fail = (h: number, reason: string, remedy: string): Error =>
      this.model.source.error(
        [this.block, "size"],
        `${layout.strata[h].label ? `Where ${layout.strata[h].label}, the` : "The"} ${reason}`,
        remedy,
      );
    const uneven = stratumOf.find((h, row) => Math.round(wanted[row]) !== sizes[h]);
    if (uneven !== undefined)
      throw fail(uneven, "size varies from row to row.", "Make it one number for each stratum.");
    const short = layout.strata.findIndex(
      ({ count }, h) => sizes[h] > (replace ? STUDY_LIMITS.rows : count),
    );
    if (short >= 0) {
      throw fail(
        short,
        `population has ${layout.strata[short].count} ${cluster ? "clusters" : "units"}, fewer than the ${sizes[short]} to draw.`,
        "Draw fewer.",
      );
    }
    if (this.independent && sizes[0] === population.rows)
      throw fail(
        0,
        "sample is the whole population, so it never varies.",
        "Draw at most nine tenths of it.",
      );
    return (random) => selectClusters(frame, sizes, replace, random);
  }

  private structureOf(realisation: Realisation): Dataset {
    return new Dataset([...new Set(this.structure)].map(realisation.column), realisation.rows);
  }

  private evaluate(
    realisation: Realisation,
    index: number,
    allowed: (x: number) => boolean,
    range: string,
  ): Float64Array {
    const { node, path } = this.quantity as Definition;
    const { source } = this.model;
    const values = source.at(path, () =>
      evaluateFinite(node, realisation.scope(this.stream.child("quantity", index))),
    );
    const odd = values.find((x) => !allowed(x));
    if (odd === undefined) return values;
    throw source.error(
      path,
      `${print(node)} must be ${range}, but reaches ${+odd.toPrecision(4)}.`,
      "Change the expression.",
    );
  }
}
