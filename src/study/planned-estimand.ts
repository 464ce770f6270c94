import type { Estimand } from "../estimands/estimand.js";
import { PARAMETER_CALLS, parseEstimand } from "../estimands/parse-estimand.js";
import { INTERCEPT } from "../language/design-matrix.js";
import { callsIn, descendants, namesIn } from "../language/syntax.js";
import { toScalar } from "../language/values.js";
import type { Library } from "../methods/extensions.js";
import type { Path } from "../methods/schema-problem.js";
import { readCorrelationError } from "./correlation-error.js";
import type { DataModel } from "./data-model.js";
import { type Filter, passesAny } from "./filter.js";
import { readImputationError } from "./imputation-error.js";
import { readPercentileError } from "./percentile-error.js";
import { readRHat } from "./r-hat.js";
import type { ParsedSpec } from "./schema.js";
import type { Score, ScoreReader } from "./score.js";

const SCORES: ReadonlyMap<string, ScoreReader> = new Map([
  ["imputation_error", readImputationError],
  ["percentile_error", readPercentileError],
  ["r_hat", readRHat],
  ["correlation_error", readCorrelationError],
]);

export function isScore(text: string): boolean {
  return SCORES.has(text.split("(")[0].trim());
}

/** An estimand in one scenario. */
export interface PlannedEstimand {
  readonly label: string;
  readonly path: Path;
  readonly estimand: Estimand | Score;
  /** The stated true values by output label; empty when they are to be simulated. */
  readonly truths: ReadonlyMap<string, number>;
  /** The functions it calls, and the meanings of the factors it uses. */
  readonly calls: readonly string[];
  readonly constants: readonly string[];
}

/** How results name one term: the estimand's label, then the term if there are several. */
export function outputLabel(
  planned: Pick<PlannedEstimand, "label" | "estimand">,
  term: string,
): string {
  if (term === planned.estimand.text) return planned.label;
  return `${planned.label}.${term === INTERCEPT ? "intercept" : term}`;
}

function readTruths(
  model: DataModel,
  planned: Pick<PlannedEstimand, "label" | "estimand">,
  given: unknown,
): Map<string, number> {
  const { source, definitions } = model;
  const base = ["estimands", planned.label, "truth"];
  const valueAt = (path: Path): number => {
    const expression = source.expression(path);
    const value = source.at(path, () =>
      toScalar(definitions.constantValue(expression), expression.node),
    );
    if (Number.isFinite(value)) return value;
    throw source.error(path, `The truth is ${value}.`, "Make it a finite number.");
  };
  if (given === undefined) return new Map();
  if (typeof given !== "object") return new Map([[planned.label, valueAt(base)]]);
  return new Map(
    source.keys(base).map((term) => [outputLabel(planned, term), valueAt([...base, term])]),
  );
}

export function planEstimands(
  model: DataModel,
  spec: ParsedSpec,
  factors: Filter,
  library: Library,
): PlannedEstimand[] {
  const { source, definitions } = model;
  const labels = source.keys(["estimands"]);
  if (labels.length === 0)
    throw source.keyError(
      ["estimands"],
      "There are no estimands.",
      "Add one, such as mu: mean(y).",
    );
  return labels.flatMap((label) => {
    const given = spec.estimands[label];
    const base = ["estimands", label];
    if (!passesAny(source, [...base, "only"], factors, model.scenario.labels)) return [];
    const path = typeof given === "string" ? base : [...base, "of"];
    const { node } = source.expression(path);
    const score =
      node.kind === "call"
        ? source.at(path, () => SCORES.get(node.name)?.(node, model))
        : undefined;
    const latent = namesIn(node).find((name) => model.variables.get(name)?.latent);
    if (latent && !score)
      throw source.error(
        path,
        `"${latent}" is latent, so no method can see it.`,
        "Use an observed variable.",
      );
    const parent = labels.find((other) => label.startsWith(`${other}.`));
    if (parent)
      throw source.keyError(
        base,
        `"${label}" could be mistaken for a term of "${parent}".`,
        "Rename it.",
      );
    // A name inside parameter() or selected() is a model's or a term's, even if a factor shares it.
    const models = descendants(node).flatMap((part) =>
      part.kind === "call" && PARAMETER_CALLS.includes(part.name) ? namesIn(part) : [],
    );
    const constants = definitions.constantsIn(
      namesIn(node).filter((name) => !models.includes(name)),
    );
    const estimand =
      score ??
      source.at(path, () =>
        parseEstimand(source.label(path), { constants, equations: library.equations }),
      );
    return {
      label,
      path,
      estimand,
      truths: readTruths(
        model,
        { label, estimand },
        typeof given === "string" ? undefined : given.truth,
      ),
      calls: callsIn(node),
      constants: [...constants].map(([name, value]) => `${name} = ${JSON.stringify(value)}`),
    };
  });
}
