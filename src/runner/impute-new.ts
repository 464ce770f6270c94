import { z } from "zod";
import type { DataInput } from "../data/from-input.js";
import { dataset } from "../io/announced.js";
import { emitWarnings } from "../io/notices.js";
import { imputeNewRows } from "../methods/chained/new-rows.js";
import { chainedOptions } from "../methods/chained/options.js";
import { type Diagnostic, InputError } from "../numerics/errors.js";
import { RandomStream } from "../numerics/random.js";
import { checkArguments, seedArgument } from "./arguments.js";
import { type Imputed, isImputed } from "./impute.js";

export interface ImputeNewOptions {
  /** The same seed gives the same numbers. Default: the seed of `imputed`. */
  readonly seed?: number;
}

const imputeNewOptions = z.strictObject({ seed: seedArgument });

/** Among a few new rows, a column without any value is ordinary. */
function onDiagnostic(diagnostic: Diagnostic): void {
  if (diagnostic.code !== "empty-column") emitWarnings(diagnostic);
}

/**
 * Imputes new rows, such as a test set, with the models of an earlier run of `chained`. The models
 * do not learn from the new rows. Imputation i of the result goes with imputation i of `imputed`.
 *
 * @example
 * const imputed = await impute(training);
 * const completed = completeDataset(await imputeNew(imputed, test), 0);
 */
export async function imputeNew(
  imputed: Imputed,
  newRows: DataInput,
  options: ImputeNewOptions = {},
): Promise<Imputed> {
  checkArguments("imputeNew", imputeNewOptions, options);
  if (!isImputed(imputed) || imputed.method !== "chained" || !("traces" in imputed.details)) {
    const reason = "It is not the result of impute with the method chained.";
    throw new InputError(
      "first argument of imputeNew",
      reason,
      "Pass that result, then the new rows.",
    );
  }
  const { seed = imputed.seed } = options;
  const random = RandomStream.from(seed, "chained", "new rows");
  const result = imputeNewRows(
    imputed,
    chainedOptions.parse(imputed.options),
    dataset(newRows, { onDiagnostic }),
    random,
  );
  const { imputations, diagnostics = [], details = {} } = result;
  return { ...imputed, ...imputations, seed, diagnostics, details, result };
}
