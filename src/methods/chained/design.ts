import { note, warning } from "../../numerics/errors.js";
import type { Training } from "./imputer.js";
import { gramOf } from "./terms.js";
import { listNames, type Term, VALUE, type Variable } from "./variable.js";

/** A sum of squares below this share of the numbers it came from has lost too many digits. */
const CANCELLED = 1e-3;
/** A term is aliased when less than this share of its sum of squares is new. */
const ALIASED = 1e-10;
/** Beyond this many terms a regression is slow, and more of them add little. */
const MOST_TERMS = 250;

/** Terms centred on the observed rows, with their sums of squares and products there. */
interface Moments {
  readonly terms: readonly Term[];
  readonly scatter: Float64Array;
}

/** The predictors' independent terms, centred on the rows in which the target is observed. */
export interface Design {
  readonly terms: readonly Term[];
  /** Each term's sum of squares. */
  readonly squares: readonly number[];
  /** The Cholesky factor of X′X. */
  readonly lower: Float64Array;
  /** The response's mean, its sum of squares, and X′y. */
  readonly response: { mean: number; squares: number; products: Float64Array };
}

/** Two observed values for each term, which leaves half of them to estimate the error. */
export function regressionCapacity(target: Variable): number {
  return Math.min(Math.floor((target.observed.length - 1) / 2), MOST_TERMS);
}

/** From the Gram matrix of a column of ones and the terms. */
export function centred(terms: readonly Term[], gram: Float64Array): Moments {
  const size = terms.length;
  const scatter = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < size; k++) {
      scatter[j * size + k] =
        gram[(j + 1) * (size + 1) + k + 1] - gram[j + 1] * (gram[k + 1] / gram[0]);
    }
  }
  const moved = terms.map(({ variable, level, centre }, j) => ({
    variable,
    level,
    centre: centre + gram[j + 1] / gram[0],
  }));
  return { terms: moved, scatter };
}

/** By the cheapest route that keeps enough digits: subtraction, one pass, or two. */
function momentsOf({ frame, target, gram }: Training, terms: readonly Term[]): Moments {
  const size = terms.length;
  const { observed, missing } = target;
  const difference = missing.length < observed.length && gram?.without(terms, missing);
  if (difference) {
    const moments = centred(terms, difference.gram);
    const precise = (_: Term, j: number): boolean =>
      moments.scatter[j * (size + 1)] > CANCELLED * difference.magnitudes[j + 1];
    if (terms.every(precise)) return moments;
  }
  for (let pass = 0, current = terms; ; pass++) {
    const direct = gramOf(frame, current, observed);
    const moments = centred(current, direct);
    const lost = terms.flatMap((_, j) =>
      moments.scatter[j * (size + 1)] < CANCELLED * direct[(j + 1) * (size + 2)] ? j : [],
    );
    // Centred on its own mean, only a constant can still cancel.
    if (pass > 0) for (const j of lost) moments.scatter[j * (size + 1)] = 0;
    if (pass > 0 || lost.length === 0) return moments;
    current = moments.terms;
  }
}

/** A Cholesky factorisation of the first `count` terms that skips aliased ones and stops at `most`. */
export function factorise(
  { terms, scatter }: Moments,
  count: number,
  most: number,
  aliased: number = ALIASED,
): { kept: number[]; lower: Float64Array } {
  const kept: number[] = [];
  const wide = new Float64Array(count * count);
  for (let j = 0; j < count && kept.length < most; j++) {
    const row = kept.length * count;
    const whole = scatter[j * (terms.length + 1)];
    let left = whole;
    for (let k = 0; k < kept.length; k++) {
      let rest = scatter[j * terms.length + kept[k]];
      for (let l = 0; l < k; l++) rest -= wide[row + l] * wide[k * count + l];
      wide[row + k] = rest / wide[k * count + k];
      left -= wide[row + k] * wide[row + k];
    }
    if (!(whole > 0 && left > aliased * whole)) continue;
    wide[row + kept.length] = Math.sqrt(left);
    kept.push(j);
  }
  const size = kept.length;
  if (size === count) return { kept, lower: wide };
  const lower = new Float64Array(size * size);
  for (let k = 0; k < size; k++) lower.set(wide.subarray(k * count, k * count + k + 1), k * size);
  return { kept, lower };
}

function reportDropped(training: Training, kept: readonly number[], most: number): void {
  const { target, predictors, report } = training;
  const names = predictors.flatMap(({ name, levels, terms }) =>
    terms.map(({ level }) => (level === VALUE ? name : `${name} = ${levels[level]}`)),
  );
  const reached = kept.length === most ? (kept.at(-1) ?? -1) + 1 : names.length;
  const aliased = names.slice(0, reached).filter((_, j) => !kept.includes(j));
  const message = (dropped: readonly string[], why: string): string =>
    `The model for ${target.name} leaves out ${listNames(dropped)}: ${why}.`;
  if (aliased.length > 0) {
    const why = `constant, or a combination of other predictors, where ${target.name} is observed`;
    report(note("dropped-predictor", message(aliased, why), target.name));
  }
  if (reached < names.length) {
    const why = `its ${target.observed.length} observed values cannot support more terms`;
    report(warning("dropped-predictor", message(names.slice(reached), why), target.name));
  }
}

/** The design of a regression of the target on its predictors. Terms left out are reported. */
export function designOf(training: Training, response?: Term): Design {
  const candidates: Term[] = [];
  for (const predictor of training.predictors) candidates.push(...predictor.terms);
  const count = candidates.length;
  const moments = momentsOf(training, response ? [...candidates, response] : candidates);
  const size = moments.terms.length;
  const most = Math.max(training.target.observed.length - 2, 0);
  const { kept, lower } = factorise(moments, count, most);
  if (kept.length < count) reportDropped(training, kept, most);
  const products = new Float64Array(kept.length);
  if (response) kept.forEach((j, k) => void (products[k] = moments.scatter[count * size + j]));
  return {
    terms: kept.map((j) => moments.terms[j]),
    squares: kept.map((j) => moments.scatter[j * (size + 1)]),
    lower,
    response: {
      mean: response ? moments.terms[count].centre : 0,
      squares: response ? moments.scatter[size * size - 1] : 0,
      products,
    },
  };
}
