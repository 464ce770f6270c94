import { sampleVariance } from "../methods/fit-rows.js";
import { FitError } from "../numerics/errors.js";
import { outputLabel, type PlannedEstimand } from "./planned-estimand.js";
import type { Population } from "./population.js";
import type { ScenarioPlan } from "./study.js";

/** A true value; `error` is its standard error if it was simulated, and otherwise 0. */
export interface Truth {
  readonly value: number;
  readonly error: number;
}

const LARGE_ROWS = 1_000_000;
/** With many variables the sample shrinks, to stay within a few hundred megabytes. */
const LARGE_CELLS = 10_000_000;

/** Finds true values, simulating each only once for the scenarios that share it. */
export class Truths {
  private readonly simulated = new Map<string, Map<string, Truth>>();
  /** The latest scenario's first population, which all its methods and estimands ask for. */
  private first: [ScenarioPlan, Population] | undefined;

  /** By output label. A method's own parameter, or a variance, has none unless the study states it. */
  of(plan: ScenarioPlan, planned: PlannedEstimand): Map<string, Truth> {
    if (
      planned.truths.size > 0 ||
      planned.estimand.source !== "data" ||
      planned.estimand.varianceOf
    ) {
      return new Map([...planned.truths].map(([label, value]) => [label, { value, error: 0 }]));
    }
    const { model } = plan;
    const { estimand, path } = planned;
    if (plan.population) {
      // Only the terms are settled here: each replicate carries its own population's value.
      if (this.first?.[0] !== plan) this.first = [plan, plan.population.at(1)];
      return new Map(
        [...this.first[1].valuesOf(planned).keys()].map((label) => [
          label,
          { value: Number.NaN, error: 0 },
        ]),
      );
    }
    if (plan.rigid) {
      const reason =
        "The data have a layout or design of their own, so a large sample cannot stand for the truth.";
      throw model.source.keyError(
        ["estimands", planned.label],
        reason,
        "State its truth, or make the data a population.",
      );
    }
    const names = estimand.columns(model.dataset(model.realise(0)));
    const { text, factors } = model.describe(names);
    const size = planned.calls.includes("total") ? model.size : undefined;
    const key = JSON.stringify([
      planned.label,
      planned.constants,
      text,
      factors.map((name) => plan.labels[name]),
      size,
    ]);
    const known = this.simulated.get(key);
    if (known) return known;

    const rows = Math.min(LARGE_ROWS, Math.floor(LARGE_CELLS / Math.max(names.length, 1)));
    const data = model.dataset(model.realiseLarge(rows), names);
    try {
      const fit = model.source.at(path, () => estimand.bind(data)({ size }));
      // The textbook variance of a regression may not hold for the study's data; the sandwich does.
      const { covariance } = sampleVariance({ ...fit, model: undefined }, { data });
      const count = fit.terms.length;
      const truths = new Map(
        fit.terms.map((term, k) => [
          outputLabel(planned, term),
          { value: fit.values[k], error: Math.sqrt(covariance[k * count + k]) },
        ]),
      );
      this.simulated.set(key, truths);
      return truths;
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
      throw model.source.error(
        path,
        `Its true value cannot be simulated: ${error.message}`,
        "State its truth.",
      );
    }
  }
}
