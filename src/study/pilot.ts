// Finds what is wrong with a study before any long work, by generating each scenario once.
import { FitError } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { outputLabel, type PlannedEstimand } from "./planned-estimand.js";
import { generateReplicate } from "./replicate.js";
import type { Generated } from "./score.js";
import type { ScenarioPlan, Study } from "./study.js";
import { inputOf } from "./views.js";

/** Extra rows expose probabilities that leave [0, 1] only now and then. */
const PILOT_CELLS = 60_000;
const ROWS_FOR_TERMS = 1000;

function checkEstimand(
  { model, sample }: ScenarioPlan,
  planned: PlannedEstimand,
  generated: Generated,
): void {
  const { estimand, label, truths } = planned;
  const { full } = generated;
  if (estimand.source === "score") model.source.at(planned.path, () => estimand.check?.(generated));
  if (estimand.source !== "data") return;
  if (sample?.independent && planned.calls.includes("total"))
    throw model.source.error(
      planned.path,
      "An infinite population has no total.",
      "Estimate a mean.",
    );
  const names = model.source.at(planned.path, () => estimand.columns(full));
  const rows = full.completeRows(names).subarray(0, ROWS_FOR_TERMS);
  let terms: readonly string[];
  try {
    terms = model.source.at(
      planned.path,
      () => estimand.bind(full.select(names).take(rows))().terms,
    );
  } catch (error) {
    // A fit that fails on these rows is a failure to count later, not a fault in the file.
    if (error instanceof FitError) return;
    throw error;
  }
  const outputs = terms.map((term) => outputLabel(planned, term));
  const odd = [...truths.keys()].find((output) => !outputs.includes(output));
  if (odd === undefined) return;
  const path = ["estimands", label, "truth"];
  const known = outputs.map((output) => output.slice(label.length + 1));
  if (outputs[0] === label)
    throw model.source.error(path, `${estimand.text} has one value.`, "Give one number.");
  if (odd === label) {
    const remedy = `Pick one, as in ${estimand.text}.${known.at(-1)}, or give a truth for each of ${known.join(", ")}.`;
    throw model.source.error(path, `${estimand.text} has several terms.`, remedy);
  }
  const term = odd.slice(label.length + 1);
  throw model.source.keyError(
    [...path, term],
    `${estimand.text} has no term "${term}".`,
    suggest(term, known),
  );
}

function checkScenario(plan: ScenarioPlan, scenarios: number): void {
  const { model } = plan;
  const rows =
    plan.rigid || plan.missingness.counted
      ? model.size
      : Math.max(model.size, Math.floor(PILOT_CELLS / (scenarios * model.variables.size)));
  const replicate = generateReplicate(plan, 0, rows);
  for (const estimand of plan.estimands) checkEstimand(plan, estimand, replicate);
  for (const planned of plan.methods) {
    const { data, second } = inputOf(plan, planned, replicate);
    model.source.at(["methods", planned.label], () => {
      if (planned.sees !== "sample")
        for (const { estimand } of planned.estimands)
          if (estimand.source !== "score") estimand.columns(data);
      planned.method.check?.(data, planned.options, second);
    });
  }
}

/** Plans every scenario, and tries out those at `indices`. Throws at the first fault. */
export function pilot(study: Study, indices: readonly number[]): void {
  const plans = study.scenarios.map((_, index) => study.plan(index));
  const methods = plans.flatMap((plan) => plan.methods);
  const idle = study.methodLabels.find(
    (label) => !methods.some((method) => method.label === label),
  );
  if (idle !== undefined) {
    const remedy = 'Give it an estimand that it can estimate; a test needs the estimand "test".';
    throw study.source.keyError(
      ["methods", idle],
      `${idle} has nothing to do in any scenario.`,
      remedy,
    );
  }
  const estimated = new Set(
    methods.flatMap((method) => method.estimands.map(({ label }) => label)),
  );
  const orphan = study.source.keys(["estimands"]).find((label) => !estimated.has(label));
  if (orphan !== undefined) {
    throw study.source.keyError(
      ["estimands", orphan],
      `No method estimates ${orphan}.`,
      "Add a method that can, or remove it.",
    );
  }
  for (const index of indices) checkScenario(plans[index], indices.length);
}
