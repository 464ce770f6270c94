import type { Dataset } from "../data/dataset.js";
import type { Estimand, EstimandKind } from "../estimands/estimand.js";
import { InputError } from "../numerics/errors.js";
import { RandomStream } from "../numerics/random.js";
import type { Executor } from "./executor.js";
import type { Method, MethodResult } from "./method.js";

/** A method with its options validated. */
export interface ConfiguredMethod {
  readonly method: Method;
  readonly options: Record<string, unknown>;
}

const KIND_WORDS: Readonly<Record<EstimandKind, string>> = {
  mean: "means and totals",
  domain: "means within a subgroup",
  distribution: "the spread or shape of a distribution",
  association: "correlations and regressions",
  custom: "your own estimating equations",
  parameter: "parameters of its own",
  test: "tests",
};

/** Why a method cannot be trusted for an estimand, or undefined if it can. */
export function whyInvalid(
  method: Pick<Method, "name" | "validFor">,
  estimand: Estimand,
): string | undefined {
  const kind = estimand.kinds.find((needed) => !method.validFor.includes(needed));
  return kind && `${method.name} is not valid for ${KIND_WORDS[kind]}, such as ${estimand.text}.`;
}

/**
 * Returns the method's result for any estimand, running it no more often than needed. Every run
 * starts the stream afresh, so adding an estimand changes no other number.
 */
export function applyMethod(
  { method, options }: ConfiguredMethod,
  data: Dataset,
  random: RandomStream,
  executor: Executor,
): (estimand?: Estimand) => Promise<MethodResult> {
  const incomplete = data.incompleteColumns();
  const results = new Map<string, Promise<MethodResult>>();
  const run = async (targets: readonly string[]): Promise<MethodResult> => {
    const context = { random: new RandomStream(random.key), executor, targets };
    const result = await method.run(data, options, context);
    if (typeof result === "object" && result !== null) return result;
    const remedy = 'Return an object such as { shape: "direct", estimate }.';
    throw new InputError(`method ${method.name}`, `It returned ${result}.`, remedy);
  };
  return (estimand) => {
    const used = method.perEstimand && estimand?.source === "data" && estimand.columns(data);
    const targets = used ? incomplete.filter((name) => used.includes(name)) : incomplete;
    const key = JSON.stringify(targets);
    const result = results.get(key) ?? run(targets);
    results.set(key, result);
    return result;
  };
}
