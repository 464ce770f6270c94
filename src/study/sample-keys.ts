// Which keys of `sample` and `second_sample` go together, and what each sample records.
import { suggest } from "../numerics/suggest.js";
import type { DataModel } from "./data-model.js";
import type { ParsedSpec } from "./schema.js";
import type { StudySource } from "./source.js";

export type SampleSpec = NonNullable<ParsedSpec["sample"]>;
export type SampleBlock = "sample" | "second_sample";

/** Each way to get the rows, with the keys that may not go with it. */
const CONFLICTS: Readonly<Record<string, readonly (keyof SampleSpec)[]>> = {
  size: ["probability", "weights", "rejective"],
  independent: ["strata", "cluster", "replace", "fpc", "hide_design", "columns", "frame"],
  bootstrap: ["size", "probability", "rejective", "replace", "fpc", "independent"],
  probability: ["independent", "weights", "strata", "cluster", "replace", "fpc", "lonely"],
  declared: [
    "independent",
    "replace",
    "fpc",
    "rejective",
    "variables",
    "frame",
    "columns",
    "hide_design",
  ],
};

function selectingKey(sample: SampleSpec = {}): "size" | "probability" | "bootstrap" | undefined {
  if (sample.bootstrap) return "bootstrap";
  return (["size", "probability"] as const).find((key) => sample[key] !== undefined);
}

/** A data file is a population if it is sampled, and otherwise may be a survey's own sample. */
export function checkSampleKeys(source: StudySource, spec: ParsedSpec, block: SampleBlock): void {
  const { population, data } = spec;
  const sample: SampleSpec = spec[block] ?? {};
  const selects = selectingKey(sample);
  if (block === "second_sample" && !selectingKey(spec.sample))
    throw source.keyError(
      [block],
      "No first sample is drawn.",
      'Add a "sample" with a size or a probability.',
    );
  if (selects && population === undefined && data.file === undefined) {
    throw source.keyError(
      [block, selects],
      "There is no population to draw from.",
      'Add "population: fixed" or "population: redrawn"; data.size is then its size.',
    );
  }
  if (!selects && (population !== undefined || block === "second_sample"))
    throw source.keyError(
      [block],
      "Nothing says how to draw the sample.",
      'Give its "size", or each unit\'s "probability".',
    );
  for (const way of [selects ?? "declared", ...(sample.independent ? ["independent"] : [])]) {
    const clash = CONFLICTS[way].find((key) => sample[key] !== undefined);
    if (!clash) continue;
    const other = way === "declared" ? "data generated as a sample" : `"${way}"`;
    throw source.keyError([block, clash], `"${clash}" does not go with ${other}.`, "Remove it.");
  }
}

function checkNames(
  model: DataModel,
  path: readonly string[],
  names: readonly string[],
  known: readonly string[],
): void {
  const k = names.findIndex((name) => !known.includes(name));
  if (k < 0) return;
  const variable = model.variables.get(names[k]);
  const reason = !variable
    ? `There is no variable "${names[k]}".`
    : `"${names[k]}" is ${variable.latent ? "latent, so it is never observed" : "generated only in the first sample"}.`;
  throw model.source.error([...path, k], reason, suggest(names[k], known));
}

/** What the frame holds, and the columns of a design that methods see, are recorded without saying. */
export function recordedColumns(
  model: DataModel,
  spec: ParsedSpec,
  block: SampleBlock,
  structure: readonly string[],
): string[] {
  const known = model.visibleInPopulation;
  const { columns = known } = spec[block] ?? {};
  const { frame = [] } = spec.sample ?? {};
  checkNames(model, [block, "columns"], columns, block === "sample" ? model.visible : known);
  checkNames(model, ["sample", "frame"], frame, known);
  const deleted = frame.find((name) => spec.missingness?.[name]);
  if (deleted)
    throw model.source.keyError(
      ["missingness", deleted],
      `"${deleted}" is in the frame, so it is known for every unit.`,
      "Remove it from one or the other.",
    );
  const recorded = new Set([...columns, ...frame, ...structure]);
  return known.filter((name) => recorded.has(name));
}
