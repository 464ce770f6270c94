import { z } from "zod";
import { alignSamples } from "../data/align-samples.js";
import type { Dataset } from "../data/dataset.js";
import type { DataInput } from "../data/from-input.js";
import { longBlockRows } from "../data/long-format.js";
import type { Estimand } from "../estimands/estimand.js";
import { dataset } from "../io/announced.js";
import { applyMethod, checkSecondSample } from "../methods/apply-method.js";
import { IN_PROCESS } from "../methods/executor.js";
import { type Library, libraryOf, methodNamed, withOwnLearner } from "../methods/extensions.js";
import type { Method, MethodResult, SecondSample } from "../methods/method.js";
import { parseOptions } from "../methods/options.js";
import { METHODS } from "../methods/registry.js";
import { InputError } from "../numerics/errors.js";
import { RandomStream } from "../numerics/random.js";
import { buildDesign } from "../survey/build-design.js";
import { type DesignOptions, designOptions } from "../survey/design-options.js";
import type { SurveyDesign } from "../survey/design.js";
import { pluginsArgument, seedArgument, workersArgument } from "./arguments.js";
import { loadPlugins, type Plugin } from "./plugins.js";
import { defaultWorkers, poolExecutor } from "./pool.js";

/** A method by name or definition, alone or with options as in a study: `{ use: "chained", m: 20 }`. */
export type MethodChoice =
  string | Method | { readonly use: string | Method; readonly [option: string]: unknown };

export interface MethodSettings {
  /** Default: `chained`. */
  readonly method?: MethodChoice;
  /** The survey design: `{ weights: "w", strata: "region", cluster: "school" }`. */
  readonly design?: DesignOptions;
  /** Another sample from the same population, for a method that uses one. */
  readonly second?: { readonly data: DataInput; readonly design?: DesignOptions };
  /** The same seed gives the same numbers. Default: 1. */
  readonly seed?: number;
  /** Threads for a method that can use them; they change no number. Default: all, on large data. */
  readonly workers?: number;
  readonly plugins?: readonly Plugin[];
}

export const methodSettings = z.strictObject({
  method: z.union([z.string(), z.looseObject({})]).optional(),
  design: designOptions.optional(),
  second: z.strictObject({ data: z.unknown(), design: designOptions.optional() }).optional(),
  seed: seedArgument,
  workers: workersArgument,
  plugins: pluginsArgument,
});

export interface PreparedMethod {
  readonly method: Method;
  readonly options: Record<string, unknown>;
  readonly seed: number;
  readonly library: Library;
  /** What the method sees: the data without replicate weights or population sizes. */
  readonly data: Dataset;
  readonly design?: SurveyDesign;
  resultFor(estimand?: Estimand): Promise<MethodResult>;
}

function sampleOf(data: Dataset, design?: DesignOptions): SecondSample {
  return design ? buildDesign(data, design) : { data };
}

function samplesOf(
  whole: Dataset,
  settings: MethodSettings,
): Pick<PreparedMethod, "data" | "design"> & { readonly second?: SecondSample } {
  const first = sampleOf(whole, settings.design);
  if (!settings.second) return first;
  let second: SecondSample;
  try {
    second = sampleOf(dataset(settings.second.data), settings.second.design);
  } catch (error) {
    throw error instanceof InputError ? error.within("the second sample") : error;
  }
  const [data, other] = alignSamples(first.data, second.data, second.design?.columns);
  return { data, design: first.design, second: { data: other, design: second.design } };
}

/** Lacuna's own output, taken for plain data, would give wrong answers and no sign of it. */
function refuseOutput(data: Dataset, { design }: MethodSettings): void {
  if (longBlockRows(data).length > 0)
    throw new InputError(
      'column ".imp"',
      "These are several imputations of the same rows.",
      "Give the original data, or pool these with estimate and no method.",
    );
  if (data.has(".weight") && !design)
    throw new InputError(
      'column ".weight"',
      "These rows are weighted, but no weights were asked for.",
      "Analyse the original data, give the weights and any replicate weights as the design, or leave the column out.",
    );
}

/** Below this many cells, starting threads takes longer than the work they would share. */
const CELLS_WORTH_THREADS = 100_000;

/** Resolves the settings of an analysis of one dataset. Nothing runs until `resultFor` is called. */
export async function prepareMethod(
  whole: Dataset,
  settings: MethodSettings,
): Promise<PreparedMethod> {
  refuseOutput(whole, settings);
  const { method: choice = "chained", seed = 1 } = settings;
  const { use, ...given } =
    typeof choice === "object" && "use" in choice ? choice : { use: choice };
  if (typeof use !== "string" && typeof use?.run !== "function") {
    throw new InputError("option method", "It names no method.", 'Write { use: "chained", … }.');
  }
  const { extensions } = await loadPlugins(settings.plugins);
  const library = libraryOf(typeof use === "string" ? extensions : [...extensions, use]);
  const method = methodNamed(library, typeof use === "string" ? use : use.name);
  const options = parseOptions(method, withOwnLearner(library, method, given));
  checkSecondSample(method, settings.second !== undefined);
  const { data, design, second } = samplesOf(whole, settings);
  const large = data.rowCount * data.columns.length >= CELLS_WORTH_THREADS;
  const workers = settings.workers ?? (large ? defaultWorkers() : 1);
  const executor = workers > 1 && METHODS.includes(method) ? poolExecutor(workers) : IN_PROCESS;
  const resultFor = applyMethod(
    { method, options },
    data,
    RandomStream.from(seed, method.name),
    executor,
    design,
    second,
  );
  return { method, options, seed, library, data, design, resultFor };
}
