// Small logistic models of who lacks values, written out in the language of study files.
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { quoteName } from "../../language/syntax.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { solveEquations } from "../../numerics/newton.js";
import { expit } from "../../numerics/special.js";
import { combine, filled, gather, mean, scaled, variance } from "../../numerics/vectors.js";

/** A number for each row, as an expression and as a function of its column. */
export interface Term {
  readonly column: string;
  readonly text: string;
  valuesIn(column: ModelledColumn): Float64Array;
}

export interface Slope {
  readonly term: Term;
  readonly slope: number;
}

/** More would make the study hard to read, and add little. */
const MOST_TERMS = 8;

export function rounded(x: number, digits: number = 4): number {
  return Number(x.toPrecision(digits));
}

/** A numeric column less its mean, or an indicator of each level, the commonest first. */
export function termsOf(column: ModelledColumn): Term[] {
  const { name } = column;
  const known = column.values.filter((x) => !Number.isNaN(x));
  if (!isCategorical(column)) {
    const unit = 10 ** Math.floor(Math.log10(Math.sqrt(variance(known)) || 1) - 1);
    const centre = rounded(Math.round(mean(known) / unit) * unit, 15);
    const text = `(${quoteName(name)} ${centre < 0 ? "+" : "-"} ${Math.abs(centre)})`;
    return [{ column: name, text, valuesIn: ({ values }) => scaled(values, 1, -centre) }];
  }
  const counts = column.levels.map((_, code) => known.filter((x) => x === code).length);
  const codes = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  return codes.slice(0, codes.length === 2 ? 1 : undefined).map((code) => {
    const level = column.levels[code];
    const written = typeof level === "string" ? `"${level.replace(/[\\"]/g, "\\$&")}"` : level;
    const text = `(${quoteName(name)} == ${written})`;
    return { column: name, text, valuesIn: ({ values }) => values.map((x) => +(x === code)) };
  });
}

/** Slopes per unit of each column. A normal prior gives the standardised predictor a variance near 1. */
function ridgeSlopes(columns: readonly Float64Array[], event: Float64Array): number[] {
  const spreads = columns.map((x) => Math.sqrt(variance(x)) || Infinity);
  const design = [
    filled(event.length, 1),
    ...columns.map((x, j) => scaled(x, 1 / spreads[j], -mean(x) / spreads[j])),
  ];
  const size = design.length;
  const precision = (j: number): number => (j === 0 ? 1e-3 : columns.length);
  const chances = (beta: Float64Array): Float64Array => combine(design, beta).map(expit);
  const fit = solveEquations(
    {
      values(beta: Float64Array): Float64Array {
        const residuals = chances(beta).map((p, i) => p - event[i]);
        return crossVector(design, residuals).map((score, j) => score + precision(j) * beta[j]);
      },
      jacobian(beta: Float64Array): Float64Array {
        const information = crossProduct(
          design,
          chances(beta).map((p) => p * (1 - p)),
        );
        for (let j = 0; j < size; j++) information[j * size + j] += precision(j);
        return information;
      },
    },
    new Float64Array(size),
  );
  if (!fit) throw new Error("A strictly convex likelihood has a maximum, but none was found.");
  return spreads.map((spread, j) => fit[j + 1] / spread);
}

/** The strongest predictors of an event among `columns`, fitted on `rows`, where all are observed. */
export function fitSlopes(
  columns: readonly ModelledColumn[],
  event: Float64Array,
  rows: Int32Array,
): Slope[] {
  const y = gather(event, rows);
  const rate = mean(y);
  const terms = columns.flatMap((column) =>
    termsOf(column).flatMap((term) => {
      const x = gather(term.valuesIn(column), rows);
      const strength =
        Math.abs(mean(x.map((value, i) => value * (y[i] - rate)))) / Math.sqrt(variance(x));
      return strength > 0 && strength < Infinity ? { term, x, strength } : [];
    }),
  );
  const kept = terms.sort((a, b) => b.strength - a.strength).slice(0, MOST_TERMS);
  const slopes =
    kept.length > 0
      ? ridgeSlopes(
          kept.map(({ x }) => x),
          y,
        )
      : [];
  return kept.map(({ term }, j) => ({ term, slope: rounded(slopes[j]) }));
}

export function predictorText(intercept: number, slopes: readonly Slope[]): string {
  const parts = slopes.map(
    ({ term, slope }) => `${slope < 0 ? "-" : "+"} ${Math.abs(slope)} * ${term.text}`,
  );
  return [rounded(intercept), ...parts].join(" ");
}
