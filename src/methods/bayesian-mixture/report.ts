// What the chains show of the mixture and of their own mixing.
import type { Dataset } from "../../data/dataset.js";
import { effectiveDraws, splitRHat } from "../../numerics/chain-diagnostics.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { mean, variance } from "../../numerics/vectors.js";
import { percentileLimits } from "../estimate-record.js";
import type { MethodResult } from "../method.js";
import type { ChainOutput } from "./chain-task.js";
import { isNumeric } from "./outcomes.js";
import type { MixturePlan } from "./plan.js";

type Report = Required<
  Pick<MethodResult, "diagnostics" | "details" | "parameters" | "parameterLimits">
>;

/** Past either of these, the chains have missed a fair part of the imputations' variance. */
const HIGH_R_HAT = 1.1;
const FEW_DRAWS = 20;

function joined(
  outputs: readonly ChainOutput[],
  series: (output: ChainOutput) => Float64Array,
): Float64Array {
  return Float64Array.from(outputs.flatMap((output) => [...series(output)]));
}

function median(values: Float64Array): number {
  return values.toSorted()[values.length >> 1];
}

function mixingOf(
  { coded }: MixturePlan,
  outputs: readonly ChainOutput[],
): Pick<Report, "details" | "diagnostics"> {
  const columns = coded.map(({ name }, j) => {
    const chains = outputs.map(({ means }) => means[j]);
    return { name, chains, rHat: splitRHat(chains), effective: effectiveDraws(chains) };
  });
  const diagnostics = columns.flatMap(({ name, rHat, effective }) => {
    if (rHat <= HIGH_R_HAT && effective >= FEW_DRAWS) return [];
    const message = `The chains mix poorly: the mean of the imputations of ${name} has R-hat ${rHat.toPrecision(3)} and ${Math.round(effective)} effective draws. Raise burn_in and draws, and use several chains.`;
    return warning("not-converged", message, name);
  });
  const details = {
    rHat: Object.fromEntries(columns.map(({ name, rHat }) => [name, rHat])),
    effectiveDraws: Object.fromEntries(columns.map(({ name, effective }) => [name, effective])),
    traces: columns.map(({ name, chains }) => ({
      column: name,
      statistic: "mean",
      chains: chains.map((chain) => [...chain]),
    })),
  };
  return { details, diagnostics };
}

/** One chain's components, largest first: different chains number theirs differently. */
function describeComponents(plan: MixturePlan, { totals, occupied }: ChainOutput): object[] {
  const { predictors, data, columns, coded } = plan;
  const width = predictors.length + 1 + data.outcomes.length;
  const used = totals.filter(({ rows }) => rows >= occupied.length).sort((a, b) => b.rows - a.rows);
  return used.map(({ rows, residuals, sds }) => ({
    share: rows / (occupied.length * data.informative),
    regressions: columns.flatMap(({ coding, first }, j) => {
      if (!isNumeric(coding)) return [];
      const slopes = predictors.map(({ name, scale }, a) => {
        const own = (-coding.scale * residuals[first * width + a]) / rows;
        return [name, (coding.slopes[a] + own) / scale];
      });
      const sd = (coding.scale * sds[first]) / rows;
      return { column: coded[j].name, slopes: Object.fromEntries(slopes), sd };
    }),
  }));
}

function reportColumns(
  source: Dataset,
  plan: MixturePlan,
  outputs: readonly ChainOutput[],
): Diagnostic[] {
  return plan.columns.flatMap(({ coding, first }, j) => {
    if (!isNumeric(coding)) return [];
    const { name } = plan.coded[j];
    const found: Diagnostic[] = [];
    const share = Math.max(...outputs.map(({ collapsed }) => median(collapsed[first])));
    if (share > 0) {
      const message = `In about ${Number((100 * share).toPrecision(2))}% of the rows ${name} is constant or a linear function of other columns. Their component collapsed to almost no variance, so its imputations are very near that value, though not equal to it.`;
      found.push(note("collapsed-component", message, name));
    }
    if (source.modelled(name).values.some((x) => x < 0)) return found;
    const draws = outputs.flatMap(({ imputations }) => imputations[j]);
    let negative = 0;
    for (const draw of draws) for (let k = 0; k < draw.length; k++) negative += +(draw[k] < 0);
    if (negative === 0) return found;
    const percent = Number(((100 * negative) / (draws.length * draws[0].length)).toPrecision(2));
    const message = `No observed value of ${name} is negative, but ${percent}% of its imputations are. If they cannot be, impute its logarithm, or declare it a count.`;
    return [...found, note("negative-imputations", message, name)];
  });
}

function reportOccupied(components: number, occupied: Float64Array): Diagnostic[] {
  if (components === 1 || median(occupied) < components) return [];
  const message = `All ${components} components of the mixture are occupied in most draws, so the data may need more. Raise option components, and see whether the results change.`;
  return [warning("all-components-occupied", message)];
}

export function reportChains(
  source: Dataset,
  plan: MixturePlan,
  outputs: readonly ChainOutput[],
): Report {
  const occupied = joined(outputs, (output) => output.occupied);
  const mixing = mixingOf(plan, outputs);
  const values = Float64Array.of(mean(occupied));
  return {
    diagnostics: [
      ...mixing.diagnostics,
      ...reportOccupied(plan.prior.components, occupied),
      ...reportColumns(source, plan, outputs),
    ],
    details: {
      occupied: values[0],
      components: describeComponents(plan, outputs[0]),
      ...mixing.details,
    },
    parameters: {
      mixture: { terms: ["components"], values, covariance: Float64Array.of(variance(occupied)) },
    },
    parameterLimits: (_model, target, level) =>
      percentileLimits(
        occupied.map((count) => target(Float64Array.of(count))),
        level,
      ),
  };
}
