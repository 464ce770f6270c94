// One incomplete column: its learners, and the filling of its holes in the sample or in a resample.
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type {
  FittedLearner,
  Learner,
  NewRows,
  Predictor,
  TrainingRows,
} from "../../models/learner.js";
import { fitLearner, rowsAt, takeTraining } from "../../models/learners/training-rows.js";
import { type Diagnostic, FitError, InputError, note, warning } from "../../numerics/errors.js";
import { moved } from "../../numerics/quasi-newton.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawCategory } from "../../numerics/samplers.js";
import { gather, sum } from "../../numerics/vectors.js";
import { asCount, missingRows } from "../imputation/observed-cells.js";
import type { Settings } from "./options.js";
import { addResiduals, heldOutPredictions, type Residuals } from "./residuals.js";

/** What every item is imputed from. */
export interface Sample {
  readonly learner: Learner;
  readonly predictors: readonly Predictor[];
  /** The sampling weights. */
  readonly weights: Float64Array;
  readonly settings: Settings;
}

/** Rows of the sample, which may repeat, with their weights. */
export interface Resample {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
}

/** A resample's respondents and recipients, as positions among the sample's. */
interface Split {
  readonly donors: number[];
  readonly recipients: number[];
  /** Each donor's weight in the resample over that in the sample. */
  readonly factors: Float64Array;
}

/** Imputed values of resamples that an item keeps: about 40 MB. */
const MOST_KEPT = 5e6;

function donorRows(values: Float64Array, weights: Float64Array): Int32Array {
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++)
    if (weights[i] > 0 && !Number.isNaN(values[i])) rows[count++] = i;
  return rows.subarray(0, count);
}

function unlessEqual(weights: Float64Array): Float64Array | undefined {
  return weights.some((weight) => weight !== weights[0]) ? weights : undefined;
}

/** A level for each row, from the predicted share of each level, or of the second of two. */
function drawLevels(
  levels: readonly number[],
  predictions: readonly Float64Array[],
  random: RandomStream,
): Float64Array {
  if (levels.length === 2) return predictions[0].map((p) => levels[+(random.uniform() < p)]);
  return predictions[0].map((_, row) => {
    const shares = predictions.map((own) => Math.min(Math.max(own[row], 0), 1));
    return levels[
      shares.some((p) => p > 0) ? drawCategory(random, shares) : random.index(levels.length)
    ];
  });
}

export class Item {
  readonly column: ModelledColumn;
  readonly missing: Int32Array;
  /** Whether some resample so far had no fit of its own. */
  refitFailed: boolean = false;
  /** The observed levels of a categorical column that has several. */
  private readonly levels: readonly number[] | undefined;
  private readonly sample: Sample;
  private readonly observed: Int32Array;
  private readonly wanted: NewRows;
  /** One for a number or for two levels; else one for each level. */
  private readonly trainings: readonly TrainingRows[];
  private readonly fits: readonly FittedLearner[];
  private readonly residuals: Residuals | undefined;
  private readonly kept: Float64Array[] = [];
  private shortcuts: readonly ReturnType<NonNullable<FittedLearner["resampled"]>>[] | undefined;

  constructor(column: ModelledColumn, sample: Sample, random: RandomStream) {
    const { name, values } = column;
    const { learner, predictors, weights, settings } = sample;
    this.column = column;
    this.sample = sample;
    this.missing = missingRows(values);
    this.observed = donorRows(values, weights);
    if (this.observed.length === 0)
      throw new FitError(`No row with a weight has a value of ${name}.`);
    this.wanted = rowsAt(sample, this.missing);
    const all = takeTraining({ predictors, outcome: values, binary: false }, this.observed);
    const present = isCategorical(column) ? [...new Set(all.outcome)].sort((a, b) => a - b) : [];
    this.levels = present.length > 1 ? present : undefined;
    const indicated = this.levels?.slice(present.length === 2 ? 1 : 0);
    const outcomes = indicated?.map((level) => all.outcome.map((code) => +(code === level)));
    this.trainings = (outcomes ?? [all.outcome]).map((outcome) => ({
      ...all,
      outcome,
      binary: outcomes !== undefined && settings.indicators === "binary",
      weights: settings.weighted ? unlessEqual(gather(weights, this.observed)) : undefined,
      unlabelled: this.wanted,
    }));
    this.fits = this.trainings.map((own, k) => fitLearner(learner, own, random.child(k)));
    this.residuals = this.residualsOf(random.child("residuals"));
  }

  get details(): readonly FittedLearner["details"][] {
    return this.fits.map(({ details }) => details);
  }

  get diagnostics(): Diagnostic[] {
    const { name, type } = this.column;
    const drawn = `${name} is categorical, so each missing cell drew a level with its predicted probability.`;
    const rounded = `${name} is a count, so its imputations were rounded up or down at random, and floored at zero.`;
    return [
      ...this.fits
        .flatMap(({ diagnostics = [] }) => diagnostics)
        .map((entry) => ({ ...entry, message: `In the model of ${name}: ${entry.message}` })),
      ...this.trainings[0].predictors.flatMap((own, j) => unseenLevels(name, own, this.wanted[j])),
      ...(this.levels ? [note("drawn-levels", drawn, name)] : []),
      ...(type === "count" && !this.drawsDonors ? [note("rounded-count", rounded, name)] : []),
    ];
  }

  /** The values for the sample's missing rows. */
  impute(random: RandomStream): Float64Array {
    return this.draw(this.predict(this.fits, this.wanted, random), this.residuals, random);
  }

  /** The column in a resample, imputed afresh. Its imputations are kept for the next estimand. */
  reimpute(resample: Resample, index: number, random: RandomStream): ModelledColumn {
    const values = gather(this.column.values, resample.rows);
    const holes = missingRows(values);
    if (holes.length === 0) return { ...this.column, values };
    const drawn = this.kept[index] ?? this.redraw(this.splitOf(resample), random);
    if (index * this.missing.length < MOST_KEPT) this.kept[index] = drawn;
    for (let k = 0; k < holes.length; k++) values[holes[k]] = drawn[k];
    return { ...this.column, values };
  }

  /** If no model fits the resample, the sample's serves. */
  private redraw(split: Split, random: RandomStream): Float64Array {
    try {
      return this.draw(this.refit(split, random), this.residualsIn(split), random);
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
      this.refitFailed = true;
      const rows = this.wanted.map((x) => gather(x, split.recipients));
      return this.draw(this.predict(this.fits, rows, random), this.residuals, random);
    }
  }

  /**
   * Kept matches have their values moved by residuals. Where those would be cut off, at the levels of a
   * category or at a count of zero, that understates the variance, so each resample is matched afresh.
   */
  get rematches(): boolean {
    const bounded = this.levels !== undefined || this.column.type === "count";
    return bounded && this.sample.settings.learner === "nearest-neighbour";
  }

  private get drawsDonors(): boolean {
    return this.sample.settings.noise === "donor" && !this.levels;
  }

  private residualsOf(random: RandomStream): Residuals | undefined {
    const { learner, settings } = this.sample;
    if (settings.noise !== "residual" || isCategorical(this.column)) return undefined;
    const [training] = this.trainings;
    const scores =
      settings.residuals === "fitted" || training.outcome.length === 1
        ? this.fits[0].predict(training.predictors.map(({ values }) => values))
        : heldOutPredictions(learner, training, random);
    return { scores, values: moved(training.outcome, -1, scores), weights: training.weights };
  }

  private predict(
    fits: readonly FittedLearner[],
    rows: NewRows,
    random: RandomStream,
  ): Float64Array[] {
    if (!this.drawsDonors) return fits.map((fit) => fit.predict(rows));
    if (fits[0].drawDonors) return [fits[0].drawDonors(rows, random)];
    const remedy = "Use residual, or the learner score-classes or cart.";
    throw new InputError("option noise", "This learner has no donors to draw.", remedy);
  }

  private draw(
    predictions: readonly Float64Array[],
    residuals: Residuals | undefined,
    random: RandomStream,
  ): Float64Array {
    const { name, type } = this.column;
    if (!predictions.every((own) => Number.isFinite(sum(own))))
      throw new FitError(`Some predictions of ${name} are not finite. Rescale the columns.`);
    if (this.levels) return drawLevels(this.levels, predictions, random);
    const classes = this.sample.settings.residual_classes;
    const values = residuals
      ? addResiduals(predictions[0], residuals, classes, random)
      : predictions[0];
    return type === "count" ? values.map((value) => asCount(value, random)) : values;
  }

  private splitOf({ rows, weights }: Resample): Split {
    const { values } = this.column;
    const place = new Int32Array(values.length).fill(-1);
    for (const own of [this.observed, this.missing])
      for (let k = 0; k < own.length; k++) place[own[k]] = k;
    const [donors, recipients, factors]: number[][] = [[], [], []];
    rows.forEach((row, i) => {
      if (Number.isNaN(values[row])) recipients.push(place[row]);
      else if (place[row] >= 0) {
        donors.push(place[row]);
        factors.push(weights[i] / this.sample.weights[row]);
      }
    });
    return { donors, recipients, factors: Float64Array.from(factors) };
  }

  private weightsIn({ donors, factors }: Split): Float64Array | undefined {
    const { weights } = this.trainings[0];
    return unlessEqual(weights ? factors.map((factor, k) => factor * weights[donors[k]]) : factors);
  }

  /** Residuals are resampled with their rows, since cross-validation would meet a row's copies. */
  private residualsIn(split: Split): Residuals | undefined {
    if (!this.residuals) return undefined;
    const [scores, values] = [this.residuals.scores, this.residuals.values].map((x) =>
      gather(x, split.donors),
    );
    return { scores, values, weights: this.weightsIn(split) };
  }

  private refit(split: Split, random: RandomStream): Float64Array[] {
    const { donors, recipients, factors } = split;
    if (donors.length === 0) throw new FitError("The resample has no respondent.");
    if (!this.drawsDonors && !this.rematches && this.fits.every((fit) => fit.resampled)) {
      this.shortcuts ??= this.fits.flatMap((fit) => fit.resampled?.(this.wanted) ?? []);
      const counts = new Float64Array(this.observed.length);
      for (let k = 0; k < donors.length; k++) counts[donors[k]] += factors[k];
      return this.shortcuts.map((shortcut) => gather(shortcut(counts), recipients));
    }
    const unlabelled = this.wanted.map((x) => gather(x, recipients));
    const weights = this.weightsIn(split);
    const fits = this.trainings.map((training, k) =>
      fitLearner(
        this.sample.learner,
        { ...takeTraining(training, donors), weights, unlabelled },
        random.child(k),
      ),
    );
    return this.predict(fits, unlabelled, random);
  }
}

function unseenLevels(
  item: string,
  { name, values, levels, labels }: Predictor,
  wanted: Float64Array,
): Diagnostic[] {
  if (levels === 0) return [];
  const known = new Set(values);
  const unseen = [...new Set(wanted)].filter((code) => !known.has(code));
  if (unseen.length === 0) return [];
  const more = unseen.length > 1 ? `, or ${unseen.length - 1} more of its levels` : "";
  const message = `No respondent to ${item} has ${name} = ${labels?.[unseen[0]] ?? unseen[0]}${more}, so such rows are imputed as if they had another level. Merge levels.`;
  return [warning("unseen-level", message, name)];
}
