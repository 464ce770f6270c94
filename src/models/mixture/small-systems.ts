// Solvers that work in place, since EM calls them for every component and pattern at every step.

/** A pivot below this share of its diagonal entry is rounding error. */
const LEAST_PIVOT = 1e-14;

/** Overwrites a symmetric matrix's lower triangle with its Cholesky factor, the diagonal inverted. */
export function factorise(matrix: Float64Array, size: number): void {
  for (let a = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) {
      const entry = matrix[a * size + b];
      let rest = entry;
      for (let k = 0; k < b; k++) rest -= matrix[a * size + k] * matrix[b * size + k];
      matrix[a * size + b] =
        b < a ? rest * matrix[b * size + b] : 1 / Math.sqrt(Math.max(rest, LEAST_PIVOT * entry));
    }
  }
}

/** Solves L′x = b for the b that starts at `at`, with L from `factorise`. */
export function solveUpper(factor: Float64Array, size: number, b: Float64Array, at: number): void {
  for (let a = size - 1; a >= 0; a--) {
    let rest = b[at + a];
    for (let k = a + 1; k < size; k++) rest -= factor[k * size + a] * b[at + k];
    b[at + a] = rest * factor[a * size + a];
  }
}

/** Solves LL′x = b in the same way. */
export function solveBoth(factor: Float64Array, size: number, b: Float64Array, at: number): void {
  for (let a = 0; a < size; a++) {
    let rest = b[at + a];
    for (let k = 0; k < a; k++) rest -= factor[a * size + k] * b[at + k];
    b[at + a] = rest * factor[a * size + a];
  }
  solveUpper(factor, size, b, at);
}

const MOST_SWEEPS = 30;
/** Sweeps stop at this share of the first one's gain; later steps of EM do the rest. */
const ENOUGH = 1e-4;

/**
 * Raises g′δ − δ′Hδ/2 − λ Σ |β + δ| by cyclic coordinate descent (Friedman, Hastie and Tibshirani
 * 2010), moving β in place. `slope` holds g and is used up. The first `free` entries have no penalty.
 */
export function descendCoordinates(
  curvature: Float64Array,
  slope: Float64Array,
  beta: Float64Array,
  penalty: number,
  free: number,
): void {
  const size = beta.length;
  for (let sweep = 0, first = 0; sweep < MOST_SWEEPS; sweep++) {
    let gain = 0;
    for (let k = 0; k < size; k++) {
      const bend = curvature[k * size + k];
      const pull = slope[k] + bend * beta[k];
      const kept = k < free ? pull : Math.sign(pull) * Math.max(Math.abs(pull) - penalty, 0);
      const change = kept / bend - beta[k];
      if (change === 0) continue;
      beta[k] = kept / bend;
      gain += bend * change * change;
      for (let l = 0; l < size; l++) slope[l] -= change * curvature[k * size + l];
    }
    first ||= gain;
    if (gain <= ENOUGH * first) return;
  }
}
