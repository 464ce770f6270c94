import { FitError } from "../../numerics/errors.js";
import { dot, filled, scaled, sum } from "../../numerics/vectors.js";
import { addCombination, wideCrossVector } from "../../numerics/wide-products.js";
import { type Standardised, standardise } from "../standardise.js";
import { LASSO_FAMILIES, type LassoFamily, type LassoFamilyName } from "./families.js";
import { WorkingSet } from "./working-set.js";

export interface LassoOptions {
  /** Default: gaussian. A logistic outcome is 0 or 1. */
  readonly family?: LassoFamilyName;
  /** One per row, none negative. */
  readonly weights?: Float64Array;
  /** Each column's multiple of λ: 1 by default, 0 to leave it unpenalised. */
  readonly penalties?: ArrayLike<number>;
  /** A fit stops when no coefficient would change the deviance by this share of the null's. */
  readonly tolerance?: number;
}

/** The fit at one λ, on the columns' own scales. */
export interface LassoFit {
  readonly lambda: number;
  readonly intercept: number;
  readonly coefficients: Float64Array;
  /** The share of the null deviance that it explains. */
  readonly explained: number;
}

/** As in glmnet. */
const TOLERANCE = 1e-7;
const MOST_STEPS = 500;
const MOST_HALVINGS = 40;
/** A step this large beside the last shows that the stored curvature is out of date. */
const SLOW = 0.05;
/** A rise of the objective within this share of it is rounding error. */
const ROUNDING = 1e-12;

/**
 * Minimises deviance / (2 Σw) + λ Σ|β| over an intercept and standardised columns, by proximal
 * Newton steps solved by coordinate descent. Each fit starts from the last, so λ should fall.
 */
export class LassoSolver {
  /** The least λ at which every penalised coefficient is zero. */
  readonly largestLambda: number;
  private readonly family: LassoFamily;
  private readonly design: Standardised;
  private readonly width: number;
  private readonly y: Float64Array;
  private readonly weights: Float64Array;
  private readonly predictor: Float64Array;
  private readonly residuals: Float64Array;
  private readonly curvatures: Float64Array;
  private readonly working: WorkingSet;
  /** The design's column behind each of the working set's, whose first is the intercept. */
  private readonly members: number[] = [-1];
  private outside: number[];
  private readonly penaltyOf: readonly number[];
  private readonly penalties: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly proposal: Float64Array;
  private readonly gradient: Float64Array;
  private readonly slopes: Float64Array;
  private readonly nullDeviance: number;
  private readonly tolerance: number;
  private deviance = 0;

  constructor(columns: readonly Float64Array[], y: Float64Array, options: LassoOptions = {}) {
    const rows = y.length;
    const given = options.weights ?? filled(rows, 1);
    this.weights = scaled(given, 1 / sum(given));
    if (standardise([y], this.weights).kept.length === 0)
      throw new FitError("The outcome of the lasso takes one value only.");
    this.family = LASSO_FAMILIES[options.family ?? "gaussian"];
    this.design = standardise(columns, this.weights);
    this.width = columns.length;
    this.y = y;
    this.penaltyOf = this.design.kept.map((j) => options.penalties?.[j] ?? 1);
    this.outside = this.design.kept.map((_, j) => j);
    const perTerm = (): Float64Array => new Float64Array(this.outside.length + 1);
    [this.penalties, this.coefficients, this.proposal] = [perTerm(), perTerm(), perTerm()];
    [this.gradient, this.slopes] = [perTerm(), perTerm()];
    [this.residuals, this.curvatures] = [new Float64Array(rows), new Float64Array(rows)];
    this.coefficients[0] = this.family.link(dot(this.weights, y));
    this.predictor = filled(rows, this.coefficients[0]);
    this.evaluate();
    this.nullDeviance = this.deviance;
    this.tolerance = (options.tolerance ?? TOLERANCE) * this.deviance;
    this.working = new WorkingSet(this.curvatures);
    this.working.add(filled(rows, 1));
    if (this.admit(Number.MAX_VALUE)) this.converge(0);
    this.largestLambda = this.outside.reduce(
      (most, j) =>
        this.penaltyOf[j] > 0 ? Math.max(most, Math.abs(this.slope(j)) / this.penaltyOf[j]) : most,
      0,
    );
  }

  fit(lambda: number): LassoFit {
    if (lambda < this.largestLambda || this.members.length > 1) {
      do this.converge(lambda);
      while (this.admit(lambda));
    }
    const { kept, centres, scales } = this.design;
    const coefficients = new Float64Array(this.width);
    let intercept = this.coefficients[0];
    for (let k = 1; k < this.members.length; k++) {
      const j = this.members[k];
      coefficients[kept[j]] = this.coefficients[k] / scales[j];
      intercept -= coefficients[kept[j]] * centres[j];
    }
    return { lambda, intercept, coefficients, explained: 1 - this.deviance / this.nullDeviance };
  }

  private slope(j: number): number {
    return dot(this.design.columns[j], this.residuals);
  }

  private evaluate(): void {
    const { predictor, y, weights, residuals, curvatures } = this;
    this.deviance = this.family.evaluate(predictor, y, weights, residuals, curvatures);
  }

  /** Brings in the columns that break the optimality condition. Returns whether there were any. */
  private admit(lambda: number): boolean {
    const before = this.members.length;
    const columns = this.outside.map((j) => this.design.columns[j]);
    const slopes = wideCrossVector(columns, this.residuals);
    this.outside = this.outside.filter((j, k) => {
      const slope = slopes[k];
      if (this.penaltyOf[j] > 0 && Math.abs(slope) <= lambda * this.penaltyOf[j] * (1 + ROUNDING))
        return true;
      this.gradient[this.members.length] = slope;
      this.penalties[this.members.length] = this.penaltyOf[j];
      this.members.push(j);
      this.working.add(this.design.columns[j]);
      return false;
    });
    return this.members.length > before;
  }

  private objective(lambda: number): number {
    let penalty = 0;
    for (let k = 1; k < this.members.length; k++)
      penalty += this.penalties[k] * Math.abs(this.coefficients[k]);
    return this.deviance / 2 + lambda * penalty;
  }

  /** Moves the coefficients to the proposal, which is left holding where they were. */
  private exchange(): void {
    const { coefficients, proposal } = this;
    for (let k = 0; k < this.members.length; k++) {
      const old = coefficients[k];
      coefficients[k] = proposal[k];
      proposal[k] = old;
    }
    addCombination(this.predictor.fill(0), this.working.columns, coefficients);
    this.evaluate();
  }

  /** Takes the proposed step, halved until it lowers the objective. Returns whether it was whole. */
  private step(lambda: number): boolean {
    const ceiling = this.objective(lambda) * (1 + ROUNDING);
    const { coefficients, proposal } = this;
    let halvings = 0;
    for (this.exchange(); !(this.objective(lambda) <= ceiling); this.exchange()) {
      if (++halvings > MOST_HALVINGS) break;
      this.exchange();
      for (let k = 0; k < proposal.length; k++) proposal[k] = (proposal[k] + coefficients[k]) / 2;
    }
    wideCrossVector(this.working.columns, this.residuals, this.gradient);
    return halvings === 0;
  }

  private converge(lambda: number): void {
    const { working, proposal, slopes, penalties, tolerance } = this;
    let last = Infinity;
    for (let count = 0; count < MOST_STEPS; count++) {
      proposal.set(this.coefficients);
      slopes.set(this.gradient);
      const size = working.descend(proposal, slopes, penalties, lambda, tolerance);
      if (size < tolerance) return;
      const whole = this.step(lambda);
      if (!this.family.quadratic && (!whole || size > SLOW * last))
        working.refresh(this.curvatures);
      last = size;
    }
    throw new FitError(`The lasso did not converge at a penalty of ${lambda.toPrecision(3)}.`);
  }
}
