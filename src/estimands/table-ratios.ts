// Cell proportions and odds ratios: each is a ratio of products of the weights in blocks of a table.
import type { Scope } from "../language/evaluate.js";
import { ExpressionError, print } from "../language/syntax.js";
import { FitError } from "../numerics/errors.js";
import { gather } from "../numerics/vectors.js";
import { marginOf, totalsBy } from "./cross-table.js";
import type { BoundEstimand, Weighting } from "./estimand.js";
import { argumentOf, type Invocation, type Primitive } from "./primitive.js";

/** Every cell is a term with a variance and covariances, so a table must be of modest size. */
const MOST_CELLS = 900;

/** Levels from the first up to, but not including, the second. */
type Span = readonly [number, number];
type Block = readonly [Span, Span];

/** The product of the weights in the `top` blocks over that in the `bottom` blocks. */
interface Ratio {
  readonly top: readonly Block[];
  readonly bottom: readonly Block[];
}

/** The term at row r and column c of a table of the given height and width, if there is one. */
type Layout = (r: number, c: number, height: number, width: number) => Ratio | undefined;

function cellsIn([[top, bottom], [left, right]]: Block, width: number): number[] {
  const cells: number[] = [];
  for (let r = top; r < bottom; r++) for (let c = left; c < right; c++) cells.push(r * width + c);
  return cells;
}

function product(factors: readonly number[]): number {
  return factors.reduce((all, factor) => all * factor, 1);
}

/** A ratio's value and its derivative by each cell's weight, which exists even for an empty top. */
function evaluateRatio(
  top: readonly number[][],
  bottom: readonly number[][],
  totals: Float64Array,
): { value: number; gradient(): Float64Array } {
  const [above, below] = [top, bottom].map((blocks) =>
    blocks.map((cells) => cells.reduce((total, cell) => total + totals[cell], 0)),
  );
  const value = product(above) / product(below);
  const gradient = (): Float64Array => {
    const byCell = new Float64Array(totals.length);
    top.forEach((cells, k) => {
      for (const cell of cells) byCell[cell] += product(above.with(k, 1)) / product(below);
    });
    bottom.forEach((cells, k) => {
      for (const cell of cells) byCell[cell] -= value / below[k];
    });
    return byCell;
  };
  return { value, gradient };
}

function tableRatios(parameters: readonly string[], ordered: boolean, layout: Layout): Primitive {
  return {
    parameters,
    kind: () => "association",
    bind(invocation: Invocation, scope: Scope): BoundEstimand {
      const nodes = parameters.map((name) => argumentOf(invocation, name));
      const [rows, columns] = nodes.map((node) => marginOf(node, scope, ordered));
      const [height, width] = [rows.levels.length, columns.levels.length];
      if (height * width > MOST_CELLS) {
        const node = nodes[+(width > height)];
        const reason = `The table has ${height} × ${width} cells, and the limit is ${MOST_CELLS}.`;
        throw new ExpressionError(node, reason, `Group the values of ${print(node)}.`);
      }
      const cellOf = Int32Array.from(rows.codes, (code, i) => code * width + columns.codes[i]);
      const ratios = Array.from({ length: height * width }, (_, cell) => {
        const [r, c] = [Math.floor(cell / width), cell % width];
        const ratio = layout(r, c, height, width);
        if (!ratio) return [];
        const [top, bottom] = [ratio.top, ratio.bottom].map((blocks) =>
          blocks.map((block) => cellsIn(block, width)),
        );
        return { term: `${rows.levels[r]}:${columns.levels[c]}`, top, bottom };
      }).flat();
      const { text } = invocation;
      if (ratios.length === 0) {
        throw new FitError(`${text} is undefined, because one of its columns is constant.`);
      }
      const terms = ordered && ratios.length === 1 ? [text] : ratios.map(({ term }) => term);
      return ({ weights }: Weighting = {}) => {
        const totals = totalsBy(cellOf, height * width, weights);
        const fits = ratios.map(({ term, top, bottom }) => {
          const fit = evaluateRatio(top, bottom, totals);
          // An odds ratio of zero is as much an accident of an empty cell as an infinite one.
          if (Number.isFinite(fit.value) && (!ordered || fit.value > 0)) return fit;
          throw new FitError(
            `${text} is undefined at ${term}, because a part of its table is empty. Merge rare levels.`,
          );
        });
        return {
          terms,
          values: Float64Array.from(fits, ({ value }) => value),
          derivatives: () => fits.map((fit) => gather(fit.gradient(), cellOf)),
          diagnostics: [],
        };
      };
    },
  };
}

/** How an odds ratio splits a margin after level k: into a lower and a higher span. */
type Split = (k: number, levels: number) => readonly [Span, Span];

const only = (k: number): Span => [k, k + 1];
const all = (levels: number): Span => [0, levels];
const adjacent: Split = (k) => [only(k), only(k + 1)];
const cumulative: Split = (k, levels) => [all(k + 1), [k + 1, levels]];

function oddsRatios(parameters: readonly string[], down: Split, across: Split): Primitive {
  return tableRatios(parameters, true, (r, c, height, width) => {
    if (r + 1 === height || c + 1 === width) return undefined;
    const [[low, high], [left, right]] = [down(r, height), across(c, width)];
    const block = (a: Span, b: Span): Block => [a, b];
    return {
      top: [block(low, left), block(high, right)],
      bottom: [block(low, right), block(high, left)],
    };
  });
}

export const JOINT_PROPORTION: Primitive = tableRatios(
  ["x", "y"],
  false,
  (r, c, height, width) => ({
    top: [[only(r), only(c)]],
    bottom: [[all(height), all(width)]],
  }),
);

export const CONDITIONAL_PROPORTION: Primitive = tableRatios(["y", "x"], false, (r, c, height) => ({
  top: [[only(r), only(c)]],
  bottom: [[all(height), only(c)]],
}));

export const LOCAL_ODDS_RATIO: Primitive = oddsRatios(["x", "y"], adjacent, adjacent);
export const CUMULATIVE_ODDS_RATIO: Primitive = oddsRatios(["y", "x"], cumulative, adjacent);
export const GLOBAL_ODDS_RATIO: Primitive = oddsRatios(["x", "y"], cumulative, cumulative);
