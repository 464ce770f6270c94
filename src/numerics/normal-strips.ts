// The table behind truncated normal draws (Chopin 2011): upright rectangles of equal area that
// cover exp(−x²/2), numbered from left to right. The first and the last stand for the two tails.
import { pnorm } from "./normal.js";

const PER_SIDE = 512;
export const STRIP_COUNT: number = 2 * PER_SIDE + 2;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/** The edges of one side's rectangles, from zero outwards. Each is as high as its inner edge. */
function edgesFor(area: number): Float64Array {
  const edges = new Float64Array(PER_SIDE + 1);
  for (let k = 0; k < PER_SIDE; k++) edges[k + 1] = edges[k] + area * Math.exp(edges[k] ** 2 / 2);
  return edges;
}

/** To six digits, the least area at which the tail left over has no more than one rectangle has. */
export const STRIP_AREA = 0.00245405;
const OUTWARDS = edgesFor(STRIP_AREA);

/** Where the upper tail begins. */
export const TAIL_EDGE: number = OUTWARDS[PER_SIDE];
/** The area of a tail as a share of a rectangle's, just below 1. */
export const TAIL_SHARE: number = (ROOT_TWO_PI * pnorm(-TAIL_EDGE)) / STRIP_AREA;

/** The left edge of each strip, and then the right edge of the last. */
export const STRIP_EDGES: Float64Array = Float64Array.from([
  -Infinity,
  ...OUTWARDS.slice(1)
    .reverse()
    .map((x) => -x),
  ...OUTWARDS,
  Infinity,
]);

/** The share of each rectangle's height that is under the curve all the way across; 0 in a tail. */
export const STRIP_CORES: Float64Array = new Float64Array(STRIP_COUNT).map((_, strip) =>
  Math.exp(-Math.abs(STRIP_EDGES[strip + 1] ** 2 - STRIP_EDGES[strip] ** 2) / 2),
);

/** Width over core, which turns a uniform height within the core into a uniform position. */
export const STRIP_SLOPES: Float64Array = STRIP_CORES.map((core, strip) =>
  core > 0 ? (STRIP_EDGES[strip + 1] - STRIP_EDGES[strip]) / core : 0,
);

/** With fewer strips than this, too much of the two outer ones falls outside an interval. */
export const FEWEST_STRIPS = 6;

/** A grid as fine as the narrowest rectangle finds the strip of a point without a search. */
export const GRID_DENSITY: number = 1 / STRIP_AREA;
export const GRID_REACH: number = TAIL_EDGE + 2 * STRIP_AREA;
const GRID_CELLS = Math.ceil(2 * GRID_REACH * GRID_DENSITY) + 1;

function stripsOfGrid(): Uint16Array {
  const strips = new Uint16Array(GRID_CELLS + 1);
  for (let cell = 0, strip = 0; cell <= GRID_CELLS; cell++) {
    while (STRIP_EDGES[strip + 1] <= cell / GRID_DENSITY - GRID_REACH) strip++;
    strips[cell] = strip;
  }
  return strips;
}
export const GRID: Uint16Array = stripsOfGrid();

function cellOf(x: number): number {
  const inside = x > -GRID_REACH ? (x < GRID_REACH ? x : GRID_REACH) : -GRID_REACH;
  return ((inside + GRID_REACH) * GRID_DENSITY) | 0;
}

/** The strip that holds `x`, or the one before it. */
export function stripAtOrBefore(x: number): number {
  return GRID[cellOf(x)];
}

/** The strip that holds `x`, or the one after it. */
export function stripAtOrAfter(x: number): number {
  return GRID[cellOf(x) + 1];
}
