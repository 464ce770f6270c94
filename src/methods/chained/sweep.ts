import { type Diagnostic, FitError, note } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import type { ImputationModel, Training } from "./imputer.js";
import { IMPUTERS } from "./imputers/index.js";
import { sample } from "./imputers/sample.js";
import { fillFromPools, type StartingPools } from "./nearest-starts.js";
import { derive } from "./passive.js";
import type { RunningGram } from "./running-gram.js";
import type { Holes, Schedule, Step } from "./schedule.js";
import { type Frame, isNumericVariable, type Variable } from "./variable.js";

/** Fits a step's imputer. A target with one observed value or level has nothing to fit. */
export function fitStep(
  step: Step,
  variables: readonly Variable[],
  training: Omit<Training, "target" | "predictors">,
): ImputationModel {
  const target = variables[step.target];
  const predictors = step.predictors.map((index) => variables[index]);
  return (target.constant ? sample : IMPUTERS[step.imputer]).fit({
    target,
    predictors,
    ...training,
  });
}

function fillAtRandom(
  current: Float64Array,
  rows: Int32Array,
  { values, observed }: Variable,
  [low, high]: Step["bounds"],
  random: RandomStream,
): void {
  for (let i = 0; i < rows.length; i++) current[rows[i]] = random.index(observed.length);
  // In a loop of their own, these scattered reads overlap instead of waiting on each other.
  for (let i = 0; i < rows.length; i++) {
    current[rows[i]] = Math.min(Math.max(values[observed[current[rows[i]]]], low), high);
  }
}

/** The values of a chain, and the moves that change them. */
export class Sweep {
  /** Complete columns are shared with the data; the others are copies. */
  readonly frame: Frame;
  gram: RunningGram | undefined;
  private readonly variables: readonly Variable[];
  private readonly holes: Holes;
  private readonly schedule: Schedule;
  private readonly report: (diagnostic: Diagnostic) => void;

  constructor(
    variables: readonly Variable[],
    holes: Holes,
    schedule: Schedule,
    report: Sweep["report"],
  ) {
    this.variables = variables;
    this.holes = holes;
    this.schedule = schedule;
    this.report = report;
    this.frame = holes.map(({ values, missing }) =>
      missing.length > 0 ? new Float64Array(values) : values,
    );
  }

  /** Starts a chain by filling each hole with an observed value of its column, or of its pool. */
  start(random: RandomStream, pools?: StartingPools): void {
    this.gram = undefined;
    const { models, derivations } = this.schedule;
    // A lone incomplete column is drawn before anything reads it.
    for (const model of models.length + derivations.length > 1 ? models : []) {
      const { target } = model;
      if (pools) {
        fillFromPools(
          this.frame[target],
          this.holes[target].missing,
          pools(model),
          model.bounds,
          random,
        );
        continue;
      }
      fillAtRandom(
        this.frame[target],
        this.holes[target].missing,
        this.variables[target],
        model.bounds,
        random,
      );
    }
    this.derive();
  }

  /** Draws a step's rows from `model`, and recomputes the passive columns that depend on them. */
  advance(step: Step, model: ImputationModel, random: RandomStream): void {
    const target = this.variables[step.target];
    const { rows, delta } = step;
    const [low, high] = step.bounds;
    const shift = isNumericVariable(target) ? delta : 0;
    const bounds = [low - shift, high - shift] as const;
    const drawn = model.draw(
      { frame: this.frame, rows, logOddsShift: delta - shift, bounds },
      random,
    );
    let moved = false;
    for (let i = 0; i < drawn.length; i++) {
      const value = drawn[i] + shift;
      if (!Number.isFinite(value)) {
        throw new FitError(
          `The imputations of ${target.name} grew without limit; give it fewer predictors, or the imputer pmm.`,
        );
      }
      moved ||= value < low || value > high;
      drawn[i] = value < low ? low : value > high ? high : value;
    }
    if (moved) {
      const message = `Some imputations of ${target.name} fell outside its bounds and were moved to the nearer one.`;
      this.report(note("moved-to-bound", message, target.name));
    }
    this.write(target, rows, drawn);
    this.derive(target.name);
  }

  /** Recomputes the passive columns that depend on `changed`, or all of them. */
  private derive(changed?: string): void {
    for (const { passive, target, inputs } of this.schedule.derivations) {
      if (changed !== undefined && !passive.sources.includes(changed)) continue;
      const [variable, rows] = [this.variables[target], this.holes[target].missing];
      const used = inputs.map((index) => this.variables[index]);
      this.write(variable, rows, derive(passive, variable, used, this.frame, rows));
    }
  }

  private write(variable: Variable, rows: Int32Array, values: Float64Array): void {
    const current = this.frame[variable.index];
    const store = (): void => {
      for (let i = 0; i < rows.length; i++) current[rows[i]] = values[i];
    };
    if (this.gram) this.gram.update(variable, rows, store);
    else store();
  }
}
