import { z } from "zod";
import { waldEstimate } from "../methods/estimate-record.js";
import { poolByRubin } from "../methods/pooling/rubin.js";
import { parseWith } from "../methods/schema-problem.js";
import { type Diagnostic, InputError, warning } from "../numerics/errors.js";
import { checkArguments } from "./arguments.js";
import type { Estimates } from "./estimate.js";

/** One estimate from one completed dataset, with its `variance` or its `se`. */
export interface AnalysedTerm {
  /** Needed when an analysis has several terms, which are matched by it. */
  readonly term?: string;
  readonly estimand?: string;
  readonly estimate: number;
  readonly variance?: number;
  readonly se?: number;
}

export interface PoolOptions {
  /** The degrees of freedom had the data been complete, such as n − p. Default: `Infinity`. */
  readonly df?: number;
  /** The confidence level of the intervals. Default: 0.95. */
  readonly level?: number;
}

const poolOptions = z.strictObject({
  df: z.unknown().optional(),
  level: z.number().gt(0).lt(1).optional(),
});

const analysedTerm = z.looseObject({
  term: z.string().default("estimate"),
  estimand: z.string().optional(),
  estimate: z.number(),
  variance: z.number().min(0).optional(),
  se: z.number().min(0).optional(),
});

/** Checks the option `df` of the function called `name`; zod's numbers exclude infinity. */
export function completeDfArgument(name: string, df: unknown): number | undefined {
  if (df === undefined || (typeof df === "number" && df > 0)) return df;
  throw new InputError(
    `option df of ${name}`,
    `It is ${df}.`,
    "Give a positive number or Infinity.",
  );
}

type Term = Required<Omit<AnalysedTerm, "se">>;

function termsOf(analysis: unknown, place: string): Map<string, Term> {
  const terms = new Map<string, Term>();
  for (const entry of [analysis].flat()) {
    const {
      term,
      estimand = term,
      estimate,
      variance,
      se,
    } = parseWith(
      analysedTerm,
      entry,
      ({ path, reason, remedy }) => new InputError([place, ...path].join(", "), reason, remedy),
    );
    if ((variance === undefined) === (se === undefined)) {
      throw new InputError(place, `"${term}" needs one of variance and se.`, "Give exactly one.");
    }
    const key = JSON.stringify([estimand, term]);
    if (terms.has(key)) {
      throw new InputError(place, `"${term}" appears twice.`, "Give each estimate its own term.");
    }
    terms.set(key, { term, estimand, estimate, variance: variance ?? (se as number) ** 2 });
  }
  if (terms.size > 0) return terms;
  throw new InputError(place, "It has no estimate.", "Give { estimate, se }, or a list of them.");
}

/**
 * Rubin's (1987) rules, with the degrees of freedom of Barnard and Rubin (1999), for analyses that
 * you ran yourself: one per completed dataset, each an estimate or a list of named ones. Pool on a
 * scale where the estimate is about normal, such as the log of an odds ratio.
 *
 * @example
 * pool([{ estimate: 1.2, se: 0.3 }, { estimate: 1.4, se: 0.32 }], { df: 98 }).estimates[0];
 */
export function pool(
  analyses: readonly (AnalysedTerm | readonly AnalysedTerm[])[],
  options: PoolOptions = {},
): Estimates {
  checkArguments("pool", poolOptions, options);
  const { level = 0.95 } = options;
  const completeDf = completeDfArgument("pool", options.df) ?? Infinity;
  if (!Array.isArray(analyses) || analyses.length < 2) {
    const remedy = "Give an array with one analysis per completed dataset.";
    throw new InputError("pool", "It needs at least two analyses.", remedy);
  }
  const all = analyses.map((analysis, index) => termsOf(analysis, `analysis ${index + 1} of pool`));
  const diagnostics: Diagnostic[] = [];
  const estimates = [...new Map(all.flatMap((terms) => [...terms]))].map(([key, named]) => {
    const { estimand, term } = named;
    const series = all.map((terms, index) => {
      const entry = terms.get(key);
      if (entry) {
        return {
          values: Float64Array.of(entry.estimate),
          covariance: Float64Array.of(entry.variance),
        };
      }
      const remedy = "Estimate the same terms in every completed dataset.";
      throw new InputError(`analysis ${index + 1} of pool`, `It lacks "${term}".`, remedy);
    });
    const { values, within, total, df, fmi } = poolByRubin(series, completeDf);
    if (within[0] === 0) {
      const message = `Every variance of "${term}" is zero, so its interval allows for no sampling error.`;
      diagnostics.push(warning("no-variance", message));
    }
    return { ...waldEstimate(estimand, term, values[0], total[0], df[0], level), fmi: fmi[0] };
  });
  return { kind: "estimates", method: "rubin", level, estimates, diagnostics, details: {} };
}
