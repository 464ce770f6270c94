// Rank-1 lattice rules, built one coordinate at a time (Sloan, Kuo and Joe 2002).

/** Larger rules try only this many generators for a coordinate, spread over the range. */
const CANDIDATES = 48;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

interface Rule {
  readonly steps: number[];
  /** At each point, the product of the error kernels of the coordinates so far. */
  readonly products: Float64Array;
}

const RULES = new Map<number, Rule>();

/** Adds the coordinate that gives the least worst-case error in a weighted Korobov space. */
function extend({ steps, products }: Rule): void {
  const points = products.length;
  const bernoulli = products.map((_, i) => (i / points) ** 2 - i / points + 1 / 6);
  const choices = points / 4;
  let [best, least] = [1, Infinity];
  for (let k = 0; k < Math.min(choices, CANDIDATES) && steps.length > 0; k++) {
    const spread = Math.floor((((steps.length * CANDIDATES + k) * GOLDEN) % 1) * choices);
    const generator = 2 * (choices <= CANDIDATES ? k : spread) + 1;
    let error = 0;
    for (let i = 0; i < points; i++)
      error += products[i] * bernoulli[(i * generator) & (points - 1)];
    if (error < least) [best, least] = [generator, error];
  }
  // Reordering puts the coordinates that matter most first.
  const importance = 4 / (2 + steps.length);
  for (let i = 0; i < points; i++)
    products[i] *= 1 + importance * bernoulli[(i * best) & (points - 1)];
  steps.push((best * (2 ** 32 / points)) | 0);
}

/**
 * The steps of at least `size` coordinates of a lattice of `points` points, a power of two. Coordinate
 * j of point i is i × steps[j] / 2³², modulo 1.
 */
export function latticeSteps(points: number, size: number): readonly number[] {
  let rule = RULES.get(points);
  if (!rule) {
    rule = { steps: [], products: new Float64Array(points).fill(1) };
    RULES.set(points, rule);
  }
  while (rule.steps.length < size) extend(rule);
  return rule.steps;
}

/** The random shift of coordinate `j`, from one random 32-bit `seed`, by MurmurHash3's last step. */
export function latticeShift(seed: number, j: number): number {
  let bits = (seed + Math.imul(j, 0x9e3779b9)) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
