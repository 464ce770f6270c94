import type { CategoricalOutcome } from "../../../models/categorical-outcome.js";
import type { Maximum } from "../../../models/maximise-likelihood.js";
import { FitError, note } from "../../../numerics/errors.js";
import { backSolve } from "../../../numerics/matrices.js";
import type { RandomStream } from "../../../numerics/random.js";
import { addScaled, filled } from "../../../numerics/vectors.js";
import { designOf } from "../design.js";
import type { Recipients, Training } from "../imputer.js";
import { encode, linearPredictor } from "../terms.js";
import type { Term } from "../variable.js";

type Fitter = (
  columns: readonly Float64Array[],
  outcome: CategoricalOutcome,
  start?: Float64Array,
) => Maximum | undefined;

/** The previous fit of a chain: where to start, and whether the data were separated. */
export interface LastFit {
  readonly coefficients: Float64Array;
  readonly separated: boolean;
}

/** The normal approximation to the posterior of a model for the target's observed levels. */
export interface CategoricalPosterior {
  readonly memory: LastFit;
  /** The number of slopes in a linear predictor. */
  readonly width: number;
  readonly outcome: CategoricalOutcome;
  /** The Cholesky factor of the information matrix. */
  readonly lower: Float64Array;
  /** Coefficients, and the standard normal deviates that they were made from. */
  draw(random: RandomStream): { drawn: Float64Array; noise: Float64Array };
  predictor(
    at: Pick<Recipients, "frame" | "rows">,
    intercept: number,
    slopes: Float64Array,
  ): Float64Array;
}

/** A term divided by its standard deviation, and the two values it takes in added records. */
interface Scaled {
  readonly column: Float64Array;
  readonly ends: readonly [number, number];
}

/**
 * Adds, for each term and each class, two light records that differ from the mean in that term
 * alone; together they weigh as much as one row per coefficient (White, Daniel and Royston 2010).
 */
function augment(
  scaled: readonly Scaled[],
  { y, classes }: CategoricalOutcome,
): [Float64Array[], CategoricalOutcome] {
  const added = 2 * classes * scaled.length;
  const extend = (x: Float64Array): Float64Array => {
    const longer = new Float64Array(x.length + added);
    longer.set(x);
    return longer;
  };
  const outcomes = extend(y);
  for (let i = 0; i < added; i++) outcomes[y.length + i] = i % classes;
  const columns = scaled.map(({ column, ends }, j) => {
    const start = y.length + 2 * classes * j;
    return extend(column)
      .fill(ends[0], start, start + classes)
      .fill(ends[1], start + classes, start + 2 * classes);
  });
  const weights = filled(outcomes.length, 1).fill((scaled.length + 1) / added, y.length);
  return [columns, { y: outcomes, classes, weights }];
}

function scale({ frame, target, predictors }: Training, term: Term, sd: number): Scaled {
  const column = encode(frame, term, target.observed);
  for (let i = 0; i < column.length; i++) column[i] /= sd;
  // One standard deviation from the mean is nowhere near a rare level, and would not restrain its
  // coefficient, so an indicator's records sit at 0 and 1.
  const indicator = predictors.some(
    ({ index, levels }) => index === term.variable && levels.length > 0,
  );
  return { column, ends: indicator ? [-term.centre / sd, (1 - term.centre) / sd] : [-1, 1] };
}

/** Class k of the model is the level `target.present[k]`. */
export function categoricalPosterior(
  training: Training<LastFit>,
  fitter: Fitter,
  parameters: (width: number) => number,
): CategoricalPosterior {
  const { target, memory } = training;
  const { name, values, observed, present } = target;
  const { terms, squares } = designOf(training);
  const sds = squares.map((total) => Math.sqrt(total / observed.length));
  const scaled = terms.map((term, j) => scale(training, term, sds[j]));
  const classOf = new Float64Array(target.levels.length);
  present.forEach((code, k) => void (classOf[code] = k));
  const y = new Float64Array(observed.length).map((_, i) => classOf[values[observed[i]]]);
  const outcome = { y, classes: present.length };
  const start =
    memory?.coefficients.length === parameters(terms.length) ? memory.coefficients : undefined;
  const attempt = (x: readonly Float64Array[], of: CategoricalOutcome): Maximum | undefined =>
    (start && fitter(x, of, start)) ?? fitter(x, of);

  const plain = memory?.separated
    ? undefined
    : attempt(
        scaled.map(({ column }) => column),
        outcome,
      );
  const fit = plain ?? attempt(...augment(scaled, outcome));
  if (!fit) {
    throw new FitError(
      `The model for ${name} did not converge; give it fewer predictors, or the imputer cart.`,
    );
  }
  if (!plain) {
    const message = `The predictors of ${name} separate some of its levels perfectly, so light pseudo-observations were added to keep its model finite.`;
    training.report(note("separation", message, name));
  }
  return {
    memory: { coefficients: fit.coefficients, separated: !plain },
    width: terms.length,
    outcome,
    lower: fit.lower,
    draw(random) {
      const noise = fit.coefficients.map(() => random.normal());
      const drawn = backSolve(fit.lower, noise);
      addScaled(drawn, 1, fit.coefficients);
      return { drawn, noise };
    },
    predictor: ({ frame, rows }, intercept, slopes) =>
      linearPredictor(
        frame,
        terms,
        intercept,
        slopes.map((slope, j) => slope / sds[j]),
        rows,
      ),
  };
}
