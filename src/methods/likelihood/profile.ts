// Profile-likelihood intervals and p-values for a function of the parameters (Yang and Kim 2016,
// section 4). The paper's Newton scheme is kept inside a bracket, so that it cannot run away.
import { pchisq } from "../../numerics/distributions.js";
import { FitError } from "../../numerics/errors.js";
import { multiply, rowOf } from "../../numerics/matrices.js";
import { qnorm } from "../../numerics/normal.js";
import { type Constraint, maximise, moved, project } from "../../numerics/quasi-newton.js";
import { dot, scaled } from "../../numerics/vectors.js";
import { constraintOf, type LikelihoodFit } from "./fit.js";

type Target = (values: Float64Array) => number;

const MOST_STEPS = 120;
/** A Newton step from this close to the critical root leaves about the square of it. */
const CLOSE = 2e-3;
/** A bracket this share of the first step wide has closed on the edge of the parameter space. */
const CLOSED = 1e-6;
/** A target that cannot move this share of the first step further has reached an edge. */
const EDGE = 1e-2;
const HALVINGS = 40;
/** A likelihood still level this many first steps away sets no limit. */
const UNBOUNDED = 1e8;
/** How far along a line, in standard errors, to look for a value of zero. */
const REACHES = [1, 2, 4, 8, 16, 64, 256, 1024, 1e4, 1e6];

class Profile {
  readonly estimate: number;
  private readonly fit: LikelihoodFit;
  private readonly target: Target;
  /** The move of one standard error along which the target rises fastest. */
  private readonly direction: Float64Array;

  constructor(fit: LikelihoodFit, target: Target) {
    this.fit = fit;
    this.target = target;
    this.estimate = this.at(fit.point);
    const { point, inverse } = fit;
    const size = point.length;
    const gradient = this.equalTo(0).jacobian(point);
    const steepest = multiply(inverse, gradient, size);
    // On a boundary the gradient vanishes, and one parameter's own direction has to serve.
    const candidates = [
      scaled(steepest, 1 / Math.sqrt(dot(gradient, steepest))),
      ...Array.from(point, (_, j) =>
        scaled(rowOf(inverse, j, size), 1 / Math.sqrt(inverse[j * size + j])),
      ),
    ];
    const changes = (step: Float64Array): boolean =>
      Math.abs(this.at(moved(point, 1, step)) - this.estimate) > 0;
    this.direction = candidates.find(changes) ?? new Float64Array(size);
  }

  /** The end of the interval on one side, where the root of the likelihood ratio reaches `z`. */
  limit(side: 1 | -1, z: number): number {
    const { fit, estimate } = this;
    let start = moved(fit.point, side * z, this.direction);
    const first =
      Math.abs(this.at(start) - estimate) ||
      Math.abs(this.at(moved(fit.point, -side * z, this.direction)) - estimate);
    if (!(first > 0)) return estimate;
    let [inside, outside, distance, inverse] = [0, Infinity, first, fit.inverse];
    // A step that crossed a pole or bounced off an edge is no place to start from.
    const onSide = (point: Float64Array): boolean => side * (this.at(point) - estimate) > 0;
    if (!onSide(start)) start = fit.point;
    let [safe, exceeded] = [start, false];
    for (let step = 0; step < MOST_STEPS; step++) {
      const constraint = this.equalTo(estimate + side * distance);
      const feasible =
        project(constraint, start, fit.inverse) ?? project(constraint, safe, fit.inverse);
      const summit = feasible && maximise(fit.model.surface, feasible, inverse, constraint);
      let next = Number.NaN;
      if (summit) {
        const root = Math.sqrt(Math.max(0, 2 * (fit.value - summit.value)));
        next = distance - (side * (z - root) * root) / summit.multipliers[0];
        if (Math.abs(z - root) < CLOSE && Number.isFinite(next)) return estimate + side * next;
        if (root < z) [inside, safe] = [distance, summit.point];
        else [outside, exceeded] = [distance, true];
        const stretch = Math.min(2, z / root);
        start = moved(fit.point, stretch, moved(summit.point, -1, fit.point));
        if (!onSide(start)) start = summit.point;
        inverse = summit.inverse;
      } else [outside, start, inverse] = [distance, safe, fit.inverse];
      if (outside - inside < CLOSED * first) {
        if (feasible && !summit) break;
        if (!exceeded && this.passes(safe, side, estimate + side * (outside + EDGE * first)))
          return side * Infinity;
        const [a, b] = [estimate + side * inside, estimate + side * outside];
        return a * b <= 0 || Math.abs(a) < CLOSED * first ? 0 : a;
      }
      if (inside > UNBOUNDED * first) return side * Infinity;
      const furthest = Math.min(outside, 4 * distance);
      if (next > inside && next < furthest) distance = next;
      else distance = outside < Infinity ? (inside + outside) / 2 : furthest;
    }
    throw new FitError("The profile likelihood could not be followed. Try interval: wald.");
  }

  /** Against zero; NaN if zero is not inside the parameter space, as for a variance. */
  pValue(): number {
    const { fit, estimate } = this;
    if (estimate === 0) return 1;
    const along = (reach: number): Float64Array =>
      moved(fit.point, -Math.sign(estimate) * reach, this.direction);
    if (!REACHES.some((reach) => this.at(along(reach)) * estimate < 0)) return Number.NaN;
    const constraint = this.equalTo(0);
    const start = project(constraint, fit.point, fit.inverse);
    const summit = start && maximise(fit.model.surface, start, fit.inverse, constraint);
    return summit ? pchisq(Math.max(0, 2 * (fit.value - summit.value)), 1, true) : Number.NaN;
  }

  /** Whether the target goes beyond `value` near a point, as it does at a pole but not at an edge. */
  private passes(point: Float64Array, side: number, value: number): boolean {
    return Array.from({ length: HALVINGS }, (_, k) => side * 2 ** -k).some(
      (reach) => side * (this.at(moved(point, reach, this.direction)) - value) > 0,
    );
  }

  private at(point: Float64Array): number {
    return this.valueOf(this.fit.model.report(point));
  }

  private valueOf(values: Float64Array): number {
    try {
      return this.target(values);
    } catch (error) {
      if (error instanceof FitError) return Number.NaN;
      throw error;
    }
  }

  private equalTo(value: number): Constraint {
    return constraintOf(this.fit.model, (values) => Float64Array.of(this.valueOf(values) - value));
  }
}

export function profileLimits(
  fit: LikelihoodFit,
  target: Target,
  level: number,
): { lower: number; upper: number; pValue: number } {
  const profile = new Profile(fit, target);
  const z = qnorm((1 + level) / 2);
  return { lower: profile.limit(-1, z), upper: profile.limit(1, z), pValue: profile.pValue() };
}
