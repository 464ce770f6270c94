// Many weighted draws, replaced by a few weighted points that give the same sum of any function
// that is smooth on the scale of a standard normal density. Each draw's weight is spread over its
// six nearest grid points by Lagrange interpolation.

const SPACING = 0.2;
/** Draws beyond this are rare, and are kept as they are. */
const REACH = 6;
/** Grid points on each side of zero, with room for the six-point spread. */
const HALF = REACH / SPACING + 3;

export const GRID_POINTS = 2 * HALF + 1;

/** Weighted points for several sums; those of sum i run from `starts[i]` to `starts[i + 1]`. */
export interface PointSets {
  readonly values: Float64Array;
  readonly shares: Float64Array;
  readonly starts: Int32Array;
}

export function gridded({ values, shares, starts }: PointSets): PointSets {
  const count = starts.length - 1;
  let length = count * GRID_POINTS;
  for (let k = 0; k < values.length; k++) length += +!(Math.abs(values[k]) < REACH);
  const [points, weights] = [new Float64Array(length), new Float64Array(length)];
  const firsts = new Int32Array(count + 1);
  for (let i = 0; i < count; i++) {
    const first = firsts[i];
    let end = first;
    for (; end < first + GRID_POINTS; end++) points[end] = (end - first - HALF) * SPACING;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const share = shares[k];
      if (!(Math.abs(values[k]) < REACH)) {
        points[end] = values[k];
        weights[end++] = share;
        continue;
      }
      const place = values[k] * (1 / SPACING) + HALF;
      const below = place | 0;
      const t = place - below;
      const inner = t * (t - 1);
      const middle = inner - 2;
      const outer = inner - 6;
      const far = share * inner * middle * (1 / 120);
      const near = share * inner * outer * (1 / 24);
      const nearest = share * middle * outer * (1 / 12);
      const at = first + below;
      weights[at - 2] -= far * (t - 3);
      weights[at - 1] += near * (t - 2);
      weights[at] -= nearest * (t - 1);
      weights[at + 1] += nearest * t;
      weights[at + 2] -= near * (t + 1);
      weights[at + 3] += far * (t + 2);
    }
    firsts[i + 1] = end;
  }
  return { values: points, shares: weights, starts: firsts };
}
