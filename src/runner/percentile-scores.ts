import { z } from "zod";
import type { DataInput } from "../data/from-input.js";
import {
  type PercentileScores,
  type Polarities,
  scoreImputations,
} from "../estimands/percentile-scores.js";
import { dataset } from "../io/announced.js";
import { InputError } from "../numerics/errors.js";
import { checkArguments } from "./arguments.js";
import { type Imputed, isImputed } from "./impute.js";

const names = z.array(z.string()).optional();

/**
 * Scores each row by the percentile rank of the sum of its columns' percentile ranks (Flierl 2025,
 * chapter 6). In data as they stand a missing value earns nothing, which rewards reporting in itself;
 * given imputations, it scores each completed dataset and ranks the sums.
 *
 * @example
 * const { scores } = percentileScores(await impute(firms), { higher: ["recycled"], lower: ["co2"] });
 */
export function percentileScores(
  input: DataInput | Imputed,
  polarities: Polarities,
): PercentileScores {
  checkArguments("percentileScores", z.strictObject({ higher: names, lower: names }), polarities);
  if (!isImputed(input))
    return scoreImputations({ original: dataset(input), m: 0, columns: [] }, polarities);
  if (input.m > 0) return scoreImputations(input, polarities);
  const remedy = "Give it the data, or impute them with a method such as chained.";
  throw new InputError("percentileScores", `${input.method} completes no dataset.`, remedy);
}
