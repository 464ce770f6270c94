import { filled } from "../../numerics/vectors.js";
import { archimedeanCopula, MOST_ARCHIMEDEAN } from "./joint-archimedean.js";
import {
  ellipticalCopula,
  ellipticalLikelihood,
  type JointCopula,
  type JointSample,
} from "./joint-copula.js";
import { STUDENT_DFS } from "./select-pair.js";

export const JOINT_FAMILIES = ["gaussian", "t", "clayton", "gumbel", "frank"] as const;
export type JointFamily = (typeof JOINT_FAMILIES)[number];

export interface JointFit {
  /** Such as `t(4)` or `survival gumbel`. */
  readonly label: string;
  readonly copula: JointCopula;
  /** The log-likelihood less the number of parameters: −AIC / 2. */
  readonly score: number;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** These leave a parameter within a thousandth of its range. */
const SECTIONS = 14;

/** The best of the copulas indexed by a number between 0 and 1, by golden sections. */
function fitOne(fitAt: (x: number) => JointFit): JointFit {
  // The bracket runs from `near` to `far`, in either direction, with the best point nearer the first.
  let [near, far] = [0, 1];
  let best = fitAt(1 - GOLDEN);
  for (let k = 0; k < SECTIONS; k++) {
    const probe = near + GOLDEN * (far - near);
    const fit = fitAt(probe);
    if (fit.score > best.score) [near, best] = [far - GOLDEN * (far - near), fit];
    else [near, far] = [probe, near];
  }
  return best;
}

/** The Gaussian or t copula: with the given correlations, or else with one for all pairs. */
export function fitElliptical(
  sample: JointSample,
  df: number,
  correlation?: Float64Array,
): JointFit {
  const { size } = sample;
  const label = df === Infinity ? "gaussian" : `t(${df})`;
  const likelihood = ellipticalLikelihood(sample, df);
  const fitAt = (matrix: Float64Array, parameters: number): JointFit => ({
    label,
    copula: ellipticalCopula(matrix, size, df),
    score: likelihood(matrix) - parameters - +(df < Infinity),
  });
  if (correlation) return fitAt(correlation, (size * (size - 1)) / 2);
  const lowest = -1 / Math.max(size - 1, 1);
  return fitOne((x) => {
    const matrix = filled(size * size, lowest + (1 - lowest) * Math.sin((Math.PI / 2) * x));
    for (let j = 0; j < size; j++) matrix[j * (size + 1)] = 1;
    return fitAt(matrix, 1);
  });
}

/** Lowers the degrees of freedom for as long as the fit improves. */
function fitStudent(sample: JointSample, correlation?: Float64Array): JointFit {
  let best: JointFit | undefined;
  for (const df of STUDENT_DFS.toReversed()) {
    const fit = fitElliptical(sample, df, correlation);
    if (best && fit.score <= best.score) break;
    best = fit;
  }
  return best as JointFit;
}

/** The family with the lowest AIC, survival copulas included; undefined if none can be fitted. */
export function selectJointCopula(
  sample: JointSample,
  families: readonly JointFamily[],
  correlation?: Float64Array,
): JointFit | undefined {
  const fits = families.flatMap((family) => {
    if (family === "gaussian") return fitElliptical(sample, Infinity, correlation);
    if (family === "t") return fitStudent(sample, correlation);
    if (sample.size > MOST_ARCHIMEDEAN) return [];
    return [false, true].map((survival) =>
      fitOne((strength) => {
        const { copula, logLikelihood } = archimedeanCopula(
          family,
          survival,
          strength,
          sample.size,
        );
        return {
          label: survival ? `survival ${family}` : family,
          copula,
          score: logLikelihood(sample) - 1,
        };
      }),
    );
  });
  return fits.filter(({ score }) => Number.isFinite(score)).sort((a, b) => b.score - a.score)[0];
}
