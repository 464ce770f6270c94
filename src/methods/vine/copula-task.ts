// One imputation from a single copula: the work that a thread is handed.
import { fitNormalEm } from "../../models/normal-em.js";
import { type PatternedRows, patternedRows } from "../../models/patterned-rows.js";
import { copulaMargin, type MarginSettings } from "../../models/vine/copula-margins.js";
import type { JointCopula, JointSample } from "../../models/vine/joint-copula.js";
import {
  fitElliptical,
  type JointFamily,
  selectJointCopula,
} from "../../models/vine/select-joint.js";
import { type CopulaData, EDGE } from "../../numerics/copulas/uniforms.js";
import { FitError } from "../../numerics/errors.js";
import { qnorm } from "../../numerics/normal.js";
import { RandomStream } from "../../numerics/random.js";
import { gather, mean, scaled } from "../../numerics/vectors.js";
import type { Task } from "../executor.js";

export interface CopulaInput {
  readonly variables: readonly (MarginSettings & { readonly values: Float64Array })[];
  readonly families: readonly JointFamily[];
  readonly exchangeable: boolean;
  /** In rows of uncorrelated data. */
  readonly ridge: number;
  readonly iterations: number;
  readonly key: RandomStream["key"];
}

export interface CopulaOutput {
  /** By variable, for its missing rows in order. */
  readonly draws: readonly Float64Array[];
  readonly family: string;
  readonly converged: boolean;
}

const EM = { tolerance: 1e-3, iterations: 500 };

function groupsOf({ size, starts, missing, missingStarts }: PatternedRows): JointSample["groups"] {
  const all = Array.from({ length: size }, (_, j) => j);
  return Array.from(starts.subarray(1), (to, g) => {
    const absent = missing.subarray(missingStarts[g], missingStarts[g + 1]);
    return { from: starts[g], to, observed: all.filter((j) => !absent.includes(j)) };
  });
}

/** The correlations of the normal scores, by EM over the rows' holes. */
function correlationOf(
  rows: PatternedRows,
  { size, u, weights, groups }: JointSample,
  ridge: number,
): { matrix: Float64Array; converged: boolean } {
  const values = new Float64Array(u.length);
  for (const { from, to, observed } of groups)
    for (let i = from; i < to; i++)
      for (const j of observed) values[i * size + j] = qnorm(u[i * size + j]);
  const fit = fitNormalEm({ ...rows, values }, { ...EM, weights, ridge });
  if (fit.status === "singular")
    throw new FitError("The copula's correlation matrix is singular. Leave some columns out.");
  const { covariance } = fit;
  const variance = (j: number): number => covariance[j * (size + 1)];
  const matrix = covariance.map(
    (x, at) => x / Math.sqrt(variance(at % size) * variance(Math.floor(at / size))),
  );
  return { matrix, converged: fit.status === "converged" };
}

/** A Gibbs sweep that redraws each observed discrete value's place within its cell. */
function redrawCells(
  copula: JointCopula,
  { size, u, groups }: JointSample,
  cells: readonly CopulaData[],
  random: RandomStream,
): void {
  for (const { from, to, observed } of groups) {
    for (const j of observed) {
      const { upper, lower } = cells[j];
      if (!lower) continue;
      const conditional = copula(
        j,
        observed.filter((other) => other !== j),
      );
      for (let i = from; i < to; i++) {
        const { cdf, quantile } = conditional(u.subarray(i * size));
        const [low, high] = [lower.values[i], upper.values[i]];
        const start = cdf(low);
        const drawn = quantile(start + random.uniform() * (cdf(high) - start));
        u[i * size + j] = Math.min(Math.max(drawn, low), high);
      }
    }
  }
}

/** Draws each row's missing coordinates one after another, each given all that are known by then. */
function drawHoles(
  copula: JointCopula,
  { size, u, groups }: JointSample,
  random: RandomStream,
): void {
  for (const { from, to, observed } of groups) {
    let known = observed;
    for (let j = 0; j < size; j++) {
      if (observed.includes(j)) continue;
      const conditional = copula(j, known);
      for (let i = from; i < to; i++) {
        const drawn = conditional(u.subarray(i * size)).quantile(random.uniform());
        u[i * size + j] = Math.min(Math.max(drawn, EDGE), 1 - EDGE);
      }
      known = [...known, j];
    }
  }
}

function run({
  variables,
  families,
  exchangeable,
  ridge,
  iterations,
  key,
}: CopulaInput): CopulaOutput {
  const random = new RandomStream(key);
  const rows = patternedRows(variables.map(({ values }) => values));
  const { size, source } = rows;
  // The Bayesian bootstrap, which unlike a resample loses no level and no column.
  const gaps = random.uniforms(source.length).map((p) => -Math.log(p));
  const weights = scaled(gaps, 1 / mean(gaps));
  const columns = variables.map(({ values }) => gather(values, source));
  const margins = columns.map((x, j) => copulaMargin(x, weights, variables[j]));
  const cells = columns.map((x, j) => margins[j].transform(x, weights));
  const u = new Float64Array(source.length * size);
  cells.forEach(({ upper, lower = upper }, j) => {
    for (let i = 0; i < source.length; i++)
      u[i * size + j] = (upper.values[i] + lower.values[i]) / 2;
  });
  const sample = { size, u, weights, groups: groupsOf(rows) };
  const correlate = (): ReturnType<typeof correlationOf> | undefined =>
    exchangeable ? undefined : correlationOf(rows, sample, ridge);
  for (let k = 0; k < iterations && cells.some(({ lower }) => lower); k++)
    redrawCells(fitElliptical(sample, Infinity, correlate()?.matrix).copula, sample, cells, random);
  const correlation = correlate();
  const fit = selectJointCopula(sample, families, correlation?.matrix);
  if (!fit) throw new FitError(`None of option families fits ${size} columns. Add gaussian to it.`);
  redrawCells(fit.copula, sample, cells, random);
  drawHoles(fit.copula, sample, random);
  const draws = variables.map(({ values }, j) => {
    const inOrder = new Float64Array(values.length);
    source.forEach((row, i) => void (inOrder[row] = u[i * size + j]));
    return inOrder.filter((_, row) => Number.isNaN(values[row])).map(margins[j].quantile);
  });
  return { draws, family: fit.label, converged: correlation?.converged ?? true };
}

export const COPULA_TASK: Task<CopulaInput, CopulaOutput> = { name: "conditional-copula", run };
