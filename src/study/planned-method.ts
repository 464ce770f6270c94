import { type ConfiguredMethod, validityOf, whyInvalid } from "../methods/apply-method.js";
import { type Library, methodNamed, withOwnLearner } from "../methods/extensions.js";
import type { Method } from "../methods/method.js";
import { parseWith } from "../methods/schema-problem.js";
import type { RandomStream } from "../numerics/random.js";
import { suggest } from "../numerics/suggest.js";
import type { DataModel } from "./data-model.js";
import { type Filter, passesAny } from "./filter.js";
import type { PlannedEstimand } from "./planned-estimand.js";
import { methodEntry, type ParsedSpec } from "./schema.js";
import type { StudySource } from "./source.js";
import { substitute } from "./substitute.js";
import { checkView, type View } from "./views.js";

/** A method in one scenario. */
export interface PlannedMethod extends ConfiguredMethod {
  readonly label: string;
  /** Its options as the study gives them, with factors substituted. */
  readonly given: Readonly<Record<string, unknown>>;
  /** The rows that it gets. */
  readonly sees: View;
  readonly estimands: readonly PlannedEstimand[];
  readonly replications: number;
  readonly stream: RandomStream;
}

export interface MethodSurroundings {
  readonly model: DataModel;
  readonly spec: ParsedSpec;
  readonly factors: Filter;
  readonly library: Library;
  readonly estimands: readonly PlannedEstimand[];
  /** The factors that the incomplete data depend on. */
  readonly dataFactors: readonly string[];
}

/** Tests, and a method's own parameters, concern only the methods that have them. */
function canPair(method: Method, { estimand }: PlannedEstimand): boolean {
  if (estimand.source === "parameters" || estimand.source === "test")
    return whyInvalid(method, estimand) === undefined;
  return method.validFor.some((kind) => kind !== "test" && kind !== "parameter");
}

function chosenEstimands(
  source: StudySource,
  label: string,
  listed: boolean,
): string[] | undefined {
  if (!listed) return undefined;
  const path = ["methods", label, "estimands"];
  const known = source.keys(["estimands"]);
  return source.labels(path).map((name, k) => {
    if (known.includes(name)) return name;
    throw source.error([...path, k], `There is no estimand "${name}".`, suggest(name, known));
  });
}

/** Undefined where the method does not run in this scenario. */
export function planMethod(
  label: string,
  surroundings: MethodSurroundings,
): PlannedMethod | undefined {
  const { model, spec, library } = surroundings;
  const { source, scenario } = model;
  const path = ["methods", label];
  const written = spec.methods[label];
  const entry = typeof written === "string" ? { use: written } : written;
  if (!passesAny(source, [...path, "only"], surroundings.factors, scenario.labels))
    return undefined;

  const used = new Set<string>();
  const usePath = typeof written === "string" ? path : [...path, "use"];
  const name = String(substitute(source, scenario, entry.use, usePath, used));
  const method = source.at(usePath, () => methodNamed(library, name));
  const { sees = "sample" } = entry;
  checkView(model, spec, { method, sees }, path, usePath);
  const own = Object.entries(entry).filter(([key]) => !Object.hasOwn(methodEntry.shape, key));
  const given = substitute(source, scenario, Object.fromEntries(own), path, used) as Record<
    string,
    unknown
  >;
  const options = parseWith(method.options, withOwnLearner(library, method, given), (problem) => {
    const at = [...path, ...problem.path];
    const [key] = problem.path;
    const misspelt =
      problem.atKey && problem.path.length === 1
        ? suggest(String(key), Object.keys(methodEntry.shape))
        : "";
    const remedy =
      misspelt.startsWith("Did") && !problem.remedy.startsWith("Did") ? misspelt : problem.remedy;
    const bare =
      scenario.settings.has(source.label(at)) && !problem.atKey
        ? ` For the factor, write $${source.label(at)}.`
        : "";
    return source[problem.atKey ? "keyError" : "error"](
      at,
      `In the options of ${name}: ${problem.reason}`,
      remedy + bare,
    );
  });

  const listed = chosenEstimands(source, label, entry.estimands !== undefined);
  const estimands = surroundings.estimands.filter(
    (planned) => listed?.includes(planned.label) ?? canPair(method, planned),
  );
  for (const planned of estimands) {
    if (planned.estimand.source === "score") {
      if (sees === "sample") continue;
      const remedy = 'List the other estimands under "estimands".';
      throw source.keyError(
        path,
        `${planned.label} can score only a method that sees the sample.`,
        remedy,
      );
    }
    const reason = whyInvalid(validityOf({ method, options }), planned.estimand);
    if (!reason || (entry.allow_invalid && canPair(method, planned))) continue;
    throw source.keyError(
      path,
      reason,
      'List the others under "estimands", or set allow_invalid: true to show the failure on purpose.',
    );
  }
  if (estimands.length === 0) return undefined;
  const stream = model.stream(["method", label], [...surroundings.dataFactors, ...used]);
  return {
    label,
    method,
    options,
    given,
    sees,
    estimands,
    replications: entry.replications ?? spec.replications,
    stream,
  };
}
