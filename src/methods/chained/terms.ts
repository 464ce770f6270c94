// Regressions read the frame through these functions, so no design matrix of all rows is kept.
import { crossProduct } from "../../numerics/cross-product.js";
import { addScaled } from "../../numerics/vectors.js";
import { type Frame, type Term, VALUE } from "./variable.js";

/** Rows handled at a time, few enough for their terms to stay in the processor's cache. */
const BLOCK = 2048;
let scratch = new Float64Array(0);

/** Writes a term's values at `rows` into `into`. */
export function encode(
  frame: Frame,
  { variable, level, centre }: Term,
  rows: Int32Array,
  into: Float64Array = new Float64Array(rows.length),
): Float64Array {
  const x = frame[variable];
  if (level === VALUE) for (let i = 0; i < rows.length; i++) into[i] = x[rows[i]] - centre;
  else for (let i = 0; i < rows.length; i++) into[i] = +(x[rows[i]] === level) - centre;
  return into;
}

/** Z′Z over `rows`, where Z is a column of ones followed by the terms. */
export function gramOf(frame: Frame, terms: readonly Term[], rows: Int32Array): Float64Array {
  const size = terms.length + 1;
  const gram = new Float64Array(size * size);
  const needed = size * Math.min(BLOCK, rows.length);
  if (scratch.length < needed) scratch = new Float64Array(needed);
  for (let start = 0; start < rows.length; start += BLOCK) {
    const block = rows.subarray(start, start + BLOCK);
    const slot = (j: number): Float64Array =>
      scratch.subarray(j * block.length, (j + 1) * block.length);
    const columns = terms.map((term, j) => encode(frame, term, block, slot(j + 1)));
    addScaled(gram, 1, crossProduct([slot(0).fill(1), ...columns]));
  }
  return gram;
}

/** The sum over `rows` of a term times `weights`. */
export function weightedTotal(
  frame: Frame,
  { variable, level, centre }: Term,
  rows: Int32Array,
  weights: Float64Array,
): number {
  const x = frame[variable];
  let total = 0;
  if (level === VALUE) {
    for (let i = 0; i < rows.length; i++) total += weights[i] * (x[rows[i]] - centre);
  } else {
    for (let i = 0; i < rows.length; i++) total += weights[i] * (+(x[rows[i]] === level) - centre);
  }
  return total;
}

function addTerm(
  frame: Frame,
  { variable, level, centre }: Term,
  slope: number,
  rows: Int32Array,
  into: Float64Array,
): void {
  const x = frame[variable];
  if (level === VALUE)
    for (let i = 0; i < rows.length; i++) into[i] += slope * (x[rows[i]] - centre);
  else for (let i = 0; i < rows.length; i++) into[i] += slope * (+(x[rows[i]] === level) - centre);
}

/** Four value terms from `first` on, in one pass: half the time of four calls of `addTerm`. */
function addFourValues(
  frame: Frame,
  terms: readonly Term[],
  slopes: Float64Array,
  first: number,
  rows: Int32Array,
  into: Float64Array,
): void {
  const a = frame[terms[first].variable];
  const b = frame[terms[first + 1].variable];
  const c = frame[terms[first + 2].variable];
  const d = frame[terms[first + 3].variable];
  const centreA = terms[first].centre;
  const centreB = terms[first + 1].centre;
  const centreC = terms[first + 2].centre;
  const centreD = terms[first + 3].centre;
  const slopeA = slopes[first];
  const slopeB = slopes[first + 1];
  const slopeC = slopes[first + 2];
  const slopeD = slopes[first + 3];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    into[i] +=
      slopeA * (a[row] - centreA) +
      slopeB * (b[row] - centreB) +
      (slopeC * (c[row] - centreC) + slopeD * (d[row] - centreD));
  }
}

/** The intercept plus the terms times their slopes, at `rows`. */
export function linearPredictor(
  frame: Frame,
  terms: readonly Term[],
  intercept: number,
  slopes: Float64Array,
  rows: Int32Array,
): Float64Array {
  const result = new Float64Array(rows.length).fill(intercept);
  for (let j = 0; j < terms.length; ) {
    let run = 0;
    while (run < 4 && terms[j + run]?.level === VALUE) run++;
    if (run === 4) addFourValues(frame, terms, slopes, j, rows, result);
    else addTerm(frame, terms[j], slopes[j], rows, result);
    j += run === 4 ? 4 : 1;
  }
  return result;
}
