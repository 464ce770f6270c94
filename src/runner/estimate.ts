import type { Matrix } from "ml-matrix";
import { z } from "zod";
import type { Dataset } from "../data/dataset.js";
import type { DataInput } from "../data/from-input.js";
import { fromLongFormat, longBlockRows } from "../data/long-format.js";
import { dataset } from "../io/announced.js";
import { DATA_KINDS, type Estimand } from "../estimands/estimand.js";
import { parseEstimand } from "../estimands/parse-estimand.js";
import { validityOf, whyInvalid } from "../methods/apply-method.js";
import type { Estimate } from "../methods/estimate-record.js";
import { type Library, libraryOf } from "../methods/extensions.js";
import { infer } from "../methods/inference.js";
import type { Method, MethodResult } from "../methods/method.js";
import { toMatrix } from "../numerics/decompositions.js";
import {
  type Diagnostic,
  distinctDiagnostics,
  InputError,
  note,
  warning,
} from "../numerics/errors.js";
import { RandomStream } from "../numerics/random.js";
import { buildDesign } from "../survey/build-design.js";
import { checkArguments } from "./arguments.js";
import { type Imputed, isImputed } from "./impute.js";
import { loadPlugins } from "./plugins.js";
import { type MethodSettings, methodSettings, prepareMethod } from "./prepare-method.js";

export interface EstimateOptions extends MethodSettings {
  /** Such as `mean(y)` or `lm(y ~ x)`; a list shares one run of the method. */
  readonly estimand: string | readonly string[];
  /** The confidence level of the intervals. Default: 0.95. */
  readonly level?: number;
}

export interface Estimates {
  readonly kind: "estimates";
  readonly method: string;
  readonly level: number;
  readonly estimates: readonly Estimate[];
  /** The covariance of the estimates, when there is one estimand and the method gives it. */
  readonly covariance?: Matrix;
  readonly diagnostics: readonly Diagnostic[];
  readonly details: Readonly<Record<string, unknown>>;
}

const estimateOptions = methodSettings.extend({
  estimand: z.union([z.string(), z.array(z.string()).min(1)]),
  level: z.number().gt(0).lt(1).optional(),
});

interface Source {
  readonly data: Dataset;
  readonly method: Pick<Method, "name" | "validFor">;
  /** In place of the method's, under its options. */
  readonly validity?: Pick<Method, "name" | "validFor">;
  readonly library: Library;
  resultFor(estimand: Estimand): Promise<MethodResult>;
}

/** Imputations in the long format, as `impute` and R's mice write them. */
async function longSource(long: Dataset, options: EstimateOptions): Promise<Source> {
  const { original, ...imputed } = fromLongFormat(long);
  const { data, design } = options.design
    ? buildDesign(original, options.design)
    : { data: original, design: undefined };
  const message = `The data hold ${imputed.m} imputations, which were pooled by Rubin's rules.`;
  const result: MethodResult = {
    shape: "completed",
    imputations: { ...imputed, original: data },
    survey: design && { design, random: RandomStream.from(options.seed ?? 1, "analysis") },
    diagnostics: [note("long-format", message)],
  };
  return {
    data,
    method: { name: "supplied imputations", validFor: DATA_KINDS },
    library: libraryOf((await loadPlugins(options.plugins)).extensions),
    resultFor: async () => result,
  };
}

async function sourceOf(input: DataInput | Imputed, options: EstimateOptions): Promise<Source> {
  if (!isImputed(input)) {
    const data = dataset(input);
    const plain = options.method === undefined && options.second === undefined;
    if (plain && longBlockRows(data).length > 0) return longSource(data, options);
    const prepared = await prepareMethod(data, options);
    return { ...prepared, validity: validityOf(prepared) };
  }
  for (const key of ["method", "design", "second", "seed"] as const) {
    if (options[key] === undefined) continue;
    const remedy = "Leave it out, or pass the original data.";
    throw new InputError(`option ${key} of estimate`, "The data are already imputed.", remedy);
  }
  return {
    data: input.original,
    method: { name: input.method, validFor: input.validFor },
    library: libraryOf((await loadPlugins(options.plugins)).extensions),
    resultFor: async () => input.result,
  };
}

/**
 * Estimates with standard errors and intervals that allow for the missing data.
 *
 * @example
 * await estimate(data, { estimand: "mean(y)", method: { use: "propensity", response: "x" } });
 */
export async function estimate(
  input: DataInput | Imputed,
  options: EstimateOptions,
): Promise<Estimates> {
  checkArguments("estimate", estimateOptions, options);
  const { level = 0.95 } = options;
  const { data, method, validity = method, library, resultFor } = await sourceOf(input, options);
  const estimands = [options.estimand].flat().map((text) => parseEstimand(text, library));
  for (const estimand of estimands) {
    estimand.columns(data);
    const reason = whyInvalid(validity, estimand);
    if (reason)
      throw new InputError(estimand.text, reason, "Choose a method that is, such as chained.");
  }
  const estimates: Estimate[] = [];
  const diagnostics: Diagnostic[] = [];
  let details = {};
  let covariance: Matrix | undefined;
  for (const estimand of estimands) {
    const result = await resultFor(estimand);
    const inference = infer(result, estimand, level);
    estimates.push(...inference.estimates);
    diagnostics.push(...(result.diagnostics ?? []), ...inference.diagnostics);
    details = { ...result.details, ...details };
    if (estimands.length === 1 && inference.covariance)
      covariance = toMatrix(inference.covariance, estimates.length);
    const uncertain =
      estimand.source === "data" &&
      inference.covariance &&
      inference.estimates.some(({ se }) => Number.isNaN(se));
    const explained = [...(result.diagnostics ?? []), ...inference.diagnostics].some(
      ({ code }) => code === "single-imputation" || code === "no-variance",
    );
    if (uncertain && !explained) {
      diagnostics.push(
        warning("no-variance", `Too few rows remain for a standard error of ${estimand.text}.`),
      );
    }
  }
  return {
    kind: "estimates",
    method: method.name,
    level,
    estimates,
    covariance,
    diagnostics: distinctDiagnostics(diagnostics),
    details,
  };
}
