// Components can drift apart in an outcome that is known only by its sign, and then no row can pass
// between them. So some sweeps free one such outcome: they propose a row's label and value as if it
// were missing, and accept if the value lies within its limits, which is an exact Metropolis step.
import type { MixtureData, RowPattern } from "./model.js";

export interface FreedPattern extends RowPattern {
  /** The censored outcome that has joined `missing`, or −1. */
  readonly freed: number;
}

/** An outcome is worth freeing if its limits are open on one side in this share of its rows. */
const MANY_OPEN = 0.25;

/** The sets of patterns that sweeps choose among. The first frees nothing. */
export function freedPatterns({ outcomes, patterns }: MixtureData): FreedPattern[][] {
  const open = [...outcomes.keys()].filter((j) => {
    const widths = outcomes[j].high
      .map((high, i) => high - outcomes[j].low[i])
      .filter((w) => w >= 0);
    return widths.filter((width) => width === Infinity).length >= MANY_OPEN * widths.length;
  });
  return [-1, ...open].map((freed) =>
    patterns.map(({ start, end, missing, censored }) =>
      censored.includes(freed)
        ? { start, end, missing: Int32Array.of(...missing, freed).sort(), censored, freed }
        : { start, end, missing, censored, freed: -1 },
    ),
  );
}
