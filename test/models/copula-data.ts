import { pnorm } from "../../src/numerics/normal.js";
import { RandomStream } from "../../src/numerics/random.js";

export const column = (name, type, values, levels = 0) => ({
  name,
  type,
  values: Float64Array.from(values),
  ...(levels > 0 && { levels: Array.from({ length: levels }, (_, code) => code) }),
});

/** A skewed, a binary, an ordinal and a nominal column, whose latents all have correlation ½. */
export function mixedColumns(rows, missing = 0.25) {
  const random = RandomStream.from("mixed columns");
  const shared = random.normals(rows);
  const [x, b, o, u, v] = [1, 2, 3, 4, 5].map(() =>
    shared.map((z) => (z + random.normal()) * Math.SQRT1_2),
  );
  return [
    column("x", "continuous", x.map(Math.exp)),
    column(
      "b",
      "binary",
      b.map((z) => +(z > 0.3)),
      2,
    ),
    column(
      "o",
      "ordinal",
      o.map((z) => Math.floor(4 * pnorm(z))),
      4,
    ),
    column(
      "g",
      "nominal",
      u.map((z, i) => (Math.max(z, v[i]) < 0 ? 0 : z > v[i] ? 1 : 2)),
      3,
    ),
  ].map((own) => ({
    ...own,
    values: own.values.map((value) => (random.uniform() < missing ? Number.NaN : value)),
  }));
}
