// Archimedean copulas of any dimension. The density of k coordinates is |ψ⁽ᵏ⁾(Σ φ)| Π |φ′|, and the
// derivatives of ψ are polynomials with positive coefficients, so nothing cancels.
import { EDGE } from "../../numerics/copulas/uniforms.js";
import { log1mExp } from "../../numerics/elementary.js";
import { findRoot } from "../../numerics/roots.js";
import type { JointCopula, JointSample } from "./joint-copula.js";

interface Generator {
  phi(u: number): number;
  /** log |φ′(u)|, given φ(u). */
  logSlope(u: number, phi: number): number;
  /** log |ψ⁽ᵏ⁾(s)| for k ≥ 1. */
  logDerivative(k: number, s: number): number;
}

/** Polynomials up to degree `size`. The first is `first` x, and `next` gives each later coefficient. */
function polynomials(
  size: number,
  first: number,
  next: (k: number, j: number, same: number, below: number) => number,
): (k: number, x: number) => number {
  const table = [[1], [0, first]];
  for (let k = 1; k < size; k++) {
    const last = table[k];
    table.push([0, ...last.map((below, j) => next(k, j + 1, last[j + 1] ?? 0, below))]);
  }
  // The logarithm, by Horner's rule in x or in 1 / x, whichever cannot overflow.
  return (k, x) => {
    let total = 0;
    if (x < 1) for (let j = k; j > 0; j--) total = total * x + table[k][j];
    else for (let j = 1; j <= k; j++) total = total / x + table[k][j];
    return Math.log(total) + (x < 1 ? 1 : k) * Math.log(x);
  };
}

function clayton(theta: number, size: number): Generator {
  const constants = [0];
  for (let k = 0; k < size; k++) constants.push(constants[k] + Math.log(1 / theta + k));
  return {
    phi: (u) => Math.expm1(-theta * Math.log(u)),
    logSlope: (u, phi) => Math.log((theta * (1 + phi)) / u),
    logDerivative: (k, s) => constants[k] - (1 / theta + k) * Math.log1p(s),
  };
}

function gumbel(theta: number, size: number): Generator {
  const power = 1 / theta;
  const logPolynomial = polynomials(
    size,
    power,
    (k, j, same, below) => (k - power * j) * same + power * below,
  );
  return {
    phi: (u) => Math.exp(theta * Math.log(-Math.log(u))),
    logSlope: (u, phi) => Math.log((-theta * phi) / (u * Math.log(u))),
    logDerivative: (k, s) => logPolynomial(k, s ** power) - s ** power - k * Math.log(s),
  };
}

function frank(theta: number, size: number): Generator {
  const top = log1mExp(-theta);
  const logPolynomial = polynomials(
    size,
    1 / theta,
    (_, j, same, below) => j * same + (j - 1) * below,
  );
  return {
    phi: (u) => top - log1mExp(-theta * u),
    logSlope: (u) => Math.log(theta / Math.expm1(theta * u)),
    logDerivative: (k, s) => logPolynomial(k, 1 / Math.expm1(s - top)),
  };
}

/** Each family with its parameter at a strength from 0, independence, to 1. */
const GENERATORS = {
  clayton: (strength: number, size: number) => clayton(29 ** strength - 1, size),
  gumbel: (strength: number, size: number) => gumbel(20 ** strength, size),
  frank: (strength: number, size: number) => frank(36 ** strength - 1, size),
} as const;
export type JointArchimedean = keyof typeof GENERATORS;

/** Beyond this many variables the polynomials' coefficients near overflow. */
export const MOST_ARCHIMEDEAN = 100;

/** `survival` reverses every variable. `strength` lies strictly between 0 and 1. */
export function archimedeanCopula(
  family: JointArchimedean,
  survival: boolean,
  strength: number,
  size: number,
): { logLikelihood(sample: JointSample): number; copula: JointCopula } {
  const { phi, logSlope, logDerivative } = GENERATORS[family](strength, size);
  const turn = (u: number): number => (survival ? 1 - u : u);
  return {
    logLikelihood({ u, weights, groups }) {
      let total = 0;
      for (const { from, to, observed } of groups) {
        for (let i = from; i < to && observed.length > 1; i++) {
          let s = 0;
          for (const j of observed) {
            const x = turn(u[i * size + j]);
            const term = phi(x);
            s += term;
            total += weights[i] * logSlope(x, term);
          }
          total += weights[i] * logDerivative(observed.length, s);
        }
      }
      return total;
    },
    copula: (_, given) => (row) => {
      const count = given.length;
      if (count === 0) return { cdf: (u) => u, quantile: (p) => p };
      const s = given.reduce((total, j) => total + phi(turn(row[j])), 0);
      const whole = logDerivative(count, s);
      const cdf = (u: number): number =>
        turn(Math.exp(logDerivative(count, s + phi(turn(u))) - whole));
      return {
        cdf,
        quantile(p) {
          if (p <= cdf(EDGE)) return EDGE;
          return p >= cdf(1 - EDGE) ? 1 - EDGE : findRoot((u) => cdf(u) - p, EDGE, 1 - EDGE);
        },
      };
    },
  };
}
