// The likelihood of a pair of variables, each of which may be continuous or discrete.
import { add, type Column, linear, load, log, mapped, subtract, timesData } from "./columns.js";
import type { Formulas } from "./family.js";
import { type CopulaData, EDGE, Uniforms } from "./uniforms.js";

/** Added to both probabilities in the ratio for a discrete cell, well above their rounding error. */
const FLOOR = 1e-10;

/** A discrete variable's cells. Those of a binary one reach to 0 or to 1, and need only one edge. */
interface Cells {
  readonly edges: readonly Uniforms[];
  readonly widths: Float64Array;
  /** With one edge: 1 for a cell that reaches to 1, else 0; and −1 or 1 for the same. */
  readonly tops: Float64Array;
  readonly signs: Float64Array;
}

const knownCells = new WeakMap<Uniforms, Cells>();

function cellsOf(upper: Uniforms, lower: Uniforms): Cells {
  const known = knownCells.get(upper);
  if (known?.edges.length === 1 || known?.edges[1] === lower) return known;
  const [widths, tops, signs, inner] = [0, 1, 2, 3].map(
    () => new Float64Array(upper.values.length),
  );
  let binary = true;
  for (let i = 0; i < widths.length; i++) {
    const top = upper.values[i] > 1 - 2 * EDGE;
    widths[i] = upper.values[i] - lower.values[i];
    tops[i] = +top;
    signs[i] = top ? -1 : 1;
    inner[i] = top ? lower.values[i] : upper.values[i];
    binary &&= top || lower.values[i] < 2 * EDGE;
  }
  const cells = { edges: binary ? [new Uniforms(inner)] : [upper, lower], widths, tops, signs };
  knownCells.set(upper, cells);
  return cells;
}

/** The rise over each cell of a function that is 0 at 0, from its values at the edges and at 1. */
function rise({ tops, signs }: Cells, values: readonly Column[], atOne?: Float64Array): Column {
  if (values.length === 2) return subtract(values[0], values[1]);
  return add(
    timesData(values[0], load(signs)),
    atOne ? timesData(load(atOne), load(tops)) : load(tops),
  );
}

/** The log of a cell's probability over what it would be under independence. */
function logOver(cell: Column, independent: Column): Column {
  // A probability below zero is rounding error.
  const floored = mapped(cell, (p, value, slope) => {
    for (let i = 0; i < p.length; i++) {
      value[i] = p[i] > 0 ? p[i] + FLOOR : FLOOR;
      slope[i] = p[i] > 0 ? 1 : 0;
    }
  });
  return subtract(log(floored), log(linear(FLOOR, 1, independent)));
}

/** Each row's log of the joint density or probability over the product of the marginal ones. */
export function logRatio(formulas: Formulas, a: CopulaData, b: CopulaData): Column {
  const { argument, conditional, cdf } = formulas;
  if (!a.lower) {
    if (b.lower) return logRatio(formulas, b, a);
    return formulas.logDensity(argument(a.upper), argument(b.upper));
  }
  const own = cellsOf(a.upper, a.lower);
  const edges = own.edges.map((edge) => argument(edge));
  if (!b.lower) {
    const v = argument(b.upper);
    return logOver(
      rise(
        own,
        edges.map((u) => conditional(u, v)),
      ),
      load(own.widths),
    );
  }
  const other = cellsOf(b.upper, b.lower);
  const strips = other.edges.map((edge) => {
    const v = argument(edge);
    return rise(
      own,
      edges.map((u) => cdf(u, v)),
      edge.values,
    );
  });
  return logOver(rise(other, strips, own.widths), timesData(load(own.widths), load(other.widths)));
}
