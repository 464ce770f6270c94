import { binaryDeviance } from "../../models/binary-regression.js";
import { emptyProbabilities, LINKS, type Probabilities } from "../../models/links.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { addCombination, wideCrossVector } from "../../numerics/wide-products.js";

/** A logistic model at one value of its coefficients, in arrays reused from value to value. */
export class LogisticState {
  readonly columns: readonly Float64Array[];
  readonly y: Float64Array;
  readonly probabilities: Probabilities;
  /** y − p. */
  readonly residuals: Float64Array;
  private readonly predictor: Float64Array;
  private readonly certain: readonly number[];

  /** The `certain` rows have their own outcome as their probability, whatever the coefficients. */
  constructor(columns: readonly Float64Array[], y: Float64Array, certain: readonly number[] = []) {
    this.certain = certain;
    this.columns = columns;
    this.y = y;
    this.probabilities = emptyProbabilities(y.length);
    this.residuals = new Float64Array(y.length);
    this.predictor = new Float64Array(y.length);
  }

  moveTo(coefficients: ArrayLike<number>): void {
    const { y, residuals, probabilities } = this;
    addCombination(this.predictor.fill(0), this.columns, coefficients);
    LINKS.logit.evaluate(this.predictor, probabilities);
    const { event, nonEvent, slope } = probabilities;
    for (const i of this.certain) [event[i], nonEvent[i], slope[i]] = [y[i], 1 - y[i], 0];
    for (let i = 0; i < y.length; i++) residuals[i] = y[i] - event[i];
  }

  /** Takes the probabilities of another model of the same rows. */
  copy(other: LogisticState): void {
    this.residuals.set(other.residuals);
    for (const key of ["event", "nonEvent", "slope"] as const)
      this.probabilities[key].set(other.probabilities[key]);
  }

  score(): Float64Array {
    return wideCrossVector(this.columns, this.residuals);
  }

  information(): Float64Array {
    return crossProduct(this.columns, this.probabilities.slope);
  }

  deviance(): number {
    return binaryDeviance(this.y, this.probabilities);
  }
}
