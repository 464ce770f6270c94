// A mixture's likelihood from its definition, with none of the toolkit's shortcuts.
import { determinant, inverse, Matrix } from "ml-matrix";
import { layoutOf } from "../../../src/models/mixture/model.js";
import { RandomStream } from "../../../src/numerics/random.js";

/** Two clusters whose three outcomes, and a category, are missing in every pattern. */
export function example(n, { gated = true, categorical = true } = {}) {
  const random = RandomStream.from("mixture example");
  const [ones, x, noise] = [new Float64Array(n).fill(1), random.normals(n), random.normals(n)];
  const group = x.map((value) => +(value + random.normal() > 0));
  const common = random.normals(n);
  const lose = (column) => column.map((value) => (random.uniform() < 0.2 ? Number.NaN : value));
  const outcomes = [1, -1, 0.5].map((slope) =>
    lose(x.map((v, i) => group[i] * (3 + slope * v) + 0.6 * common[i] + 0.7 * random.normal())),
  );
  const codes = lose(group.map((g) => g + +(random.uniform() < 0.4)));
  const terms = gated ? [ones, x, noise] : [ones];
  return {
    outcomes,
    floors: [1e-6, 1e-6, 1e-6],
    categories: categorical ? [{ codes, levels: 3 }] : [],
    regressors: terms,
    gates: terms,
    intercept: true,
  };
}

const softmax = (logs) => logs.map((a) => 1 / logs.reduce((sum, b) => sum + Math.exp(b - a), 0));

export function unpack(data, parameters) {
  const { gates, regressors, outcomes, covarianceAt, levelsAt, size } = layoutOf(data);
  return Array.from({ length: parameters.length / size }, (_, g) => {
    const own = [...parameters.subarray(g * size, (g + 1) * size)];
    const [unit, variances] = [Matrix.eye(outcomes), Matrix.eye(outcomes)];
    for (let j = 0, at = covarianceAt; j < outcomes; j++) {
      for (let k = 0; k < j; k++) unit.set(j, k, own[at++]);
      variances.set(j, j, Math.exp(own[at++]));
    }
    return {
      gate: own.slice(0, gates),
      slopes: Matrix.from1DArray(outcomes, regressors, own.slice(gates, covarianceAt)),
      covariance: inverse(unit).mmul(variances).mmul(inverse(unit).transpose()),
      levels: levelsAt.slice(1).map((to, c) => softmax(own.slice(levelsAt[c], to))),
    };
  });
}

/** For each row and component: its joint density with what is observed, and the outcomes' means. */
export function densities(data, parameters) {
  const components = unpack(data, parameters);
  const known = new Map();
  const marginal = (g, seen) => {
    const key = `${g} ${seen}`;
    if (!known.has(key)) {
      const { covariance } = components[g];
      const block = covariance.selection(seen, seen);
      const precision = inverse(block);
      const slopes = covariance.subMatrixColumn(seen).mmul(precision).to2DArray();
      known.set(key, [precision.to2DArray(), determinant(block), slopes]);
    }
    return known.get(key);
  };
  const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
  return [...data.gates[0].keys()].map((i) => {
    const [v, x, y] = [data.gates, data.regressors, data.outcomes].map((all) =>
      all.map((column) => column[i]),
    );
    const priors = softmax(components.map(({ gate }) => dot(gate, v)));
    const seen = [...y.keys()].filter((j) => !Number.isNaN(y[j]));
    return components.map(({ slopes, levels }, g) => {
      const means = y.map((_, j) => dot(slopes.getRow(j), x));
      const chance = data.categories.reduce((p, { codes }, c) => p * (levels[c][codes[i]] ?? 1), 1);
      if (seen.length === 0) return { density: priors[g] * chance, means };
      const [precision, volume, onSeen] = marginal(g, seen);
      const e = seen.map((j) => y[j] - means[j]);
      const distance = precision.reduce((sum, row, a) => sum + e[a] * dot(row, e), 0);
      const normal = Math.exp(-distance / 2) / Math.sqrt((2 * Math.PI) ** seen.length * volume);
      return {
        density: priors[g] * chance * normal,
        means: means.map((mean, j) => mean + dot(onSeen[j], e)),
      };
    });
  });
}

export function logLikelihood(data, parameters, weightOf = () => 1) {
  return densities(data, parameters).reduce(
    (sum, row, i) => sum + weightOf(i) * Math.log(row.reduce((p, { density }) => p + density, 0)),
    0,
  );
}
