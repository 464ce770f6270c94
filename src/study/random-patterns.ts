import { InputError } from "../numerics/errors.js";
import type { RandomStream } from "../numerics/random.js";
import { drawCategory, shuffle } from "../numerics/samplers.js";
import { logGamma } from "../numerics/special.js";

const ATTEMPTS = 1000;

/** The binomial chances that a pattern deletes 1 to `width` − 1 columns. */
function sizeChances(width: number, share: number): number[] {
  const logs = Array.from({ length: width - 1 }, (_, k) => {
    const size = k + 1;
    return size * Math.log(share / (1 - share)) - logGamma(size + 1) - logGamma(width - size + 1);
  });
  const top = Math.max(...logs);
  const chances = logs.map((log) => Math.exp(log - top));
  const total = chances.reduce((sum, chance) => sum + chance, 0);
  return chances.map((chance) => chance / total);
}

/**
 * Half as many distinct patterns as columns. A pattern deletes each column with probability `share`,
 * given that it deletes one and keeps one. Patterns too small to delete that share of the cells,
 * even from every row, are all drawn again.
 */
export function drawPatterns(
  columns: readonly string[],
  share: number,
  random: RandomStream,
): string[][] {
  const width = columns.length;
  const count = Math.ceil(width / 2);
  if (share > 0 && share * width <= width - 1) {
    const chances = sizeChances(width, share);
    const order = Int32Array.from(columns.keys());
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const drawn = new Map<string, string[]>();
      while (drawn.size < count) {
        shuffle(random, order);
        const lost = order.slice(0, 1 + drawCategory(random, chances)).sort();
        drawn.set(
          lost.join(),
          Array.from(lost, (j) => columns[j]),
        );
      }
      const patterns = [...drawn.values()];
      if (patterns.flat().length >= share * width * count * (1 - 1e-12)) return patterns;
    }
  }
  throw new InputError(
    "option proportion of ampute",
    `Random patterns each delete a column and keep one, so they cannot delete ${share} of the cells of ${width} column${width === 1 ? "" : "s"}.`,
    "Change the proportion, or list the patterns.",
  );
}
