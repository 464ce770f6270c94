import type { Dataset } from "../data/dataset.js";
import { type Description, describe as describeQuietly } from "../data/describe.js";
import { type DataInput, dataset as datasetQuietly } from "../data/from-input.js";
import { checkDatasetOptions, type DatasetOptions } from "../data/input-options.js";
import { emitWarnings } from "./notices.js";

/**
 * Makes a dataset from an array of objects, an object of columns or a danfo DataFrame, inferring
 * each column's type by the same rules as for a file. `null`, `undefined`, NaN and the usual
 * tokens such as "NA" are missing. Given a dataset, it changes only what the options name.
 *
 * @example dataset({ age: [31, -99, 45], smoker: ["no", "yes", "no"] }, { missing: [-99] })
 */
export function dataset(input: DataInput, options: DatasetOptions = {}): Dataset {
  checkDatasetOptions(options);
  return datasetQuietly(input, { ...options, onDiagnostic: options.onDiagnostic ?? emitWarnings });
}

/**
 * Each column's type, missing count and summary, and the patterns of missingness.
 *
 * @example describe({ x: [1, null, 3, 8] }).columns[0].mean // 4
 */
export function describe(input: DataInput, options: DatasetOptions = {}): Description {
  return describeQuietly(dataset(input, options));
}
