import type { ModelledColumn } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { evaluateNumeric } from "../language/evaluate.js";
import { callsIn, print } from "../language/syntax.js";
import { toColumn, toScalar } from "../language/values.js";
import { type Path, parseWith } from "../methods/schema-problem.js";
import type { RandomStream } from "../numerics/random.js";
import { suggest } from "../numerics/suggest.js";
import { amputeDataset, amputeOptions } from "./ampute.js";
import { forColumn, pickColumns } from "./blocks-of-columns.js";
import { withoutCount } from "./counted-deletion.js";
import type { DataModel, Realisation } from "./data-model.js";
import type { Definition } from "./definitions.js";
import { describeLabels } from "./filter.js";
import type { ParsedSpec } from "./schema.js";
import { substitute } from "./substitute.js";

/** The names, functions and factors that a stage depends on, and its own text, as plain data. */
export interface Dependencies {
  readonly names: readonly string[];
  readonly calls: readonly string[];
  readonly factors: readonly string[];
  readonly text: unknown;
}

/** How one scenario deletes values. */
export interface Missingness extends Dependencies {
  /** It deletes a set number of values, which suits only the study's own number of rows. */
  readonly counted: boolean;
  apply(full: Dataset, realisation: Realisation, replicate: number): Dataset;
}

interface Deletion {
  readonly name: string;
  readonly sense: "observed" | "missing" | "count";
  /** With a count, the weights. */
  readonly probability: Definition;
  readonly count?: Definition & { readonly value: number };
  readonly stream: RandomStream;
}

function readCount(model: DataModel, path: Path, number?: number): Deletion["count"] {
  const { source, definitions } = model;
  const given = source.expression(path);
  const own = { ...given, node: number === undefined ? given.node : forColumn(given.node, number) };
  const exact = source.at(path, () => toScalar(definitions.constantValue(own), own.node));
  const value = Math.round(exact);
  if (Math.abs(value - exact) < 1e-6 && value >= 0) return { ...definitions.resolve(own), value };
  throw source.error(path, `The count is ${exact}.`, "Make it a whole number, perhaps by round().");
}

/** `key` is the variable's name, or that of its block. */
function readDeletion(model: DataModel, spec: ParsedSpec, key: string, name: string): Deletion {
  const { source, variables } = model;
  const path = ["missingness", key];
  if (!model.visible.includes(name)) {
    const reason = model.variables.has(name)
      ? `"${name}" is latent, so it is never observed.`
      : `There is no variable "${name}".`;
    throw source.keyError(path, reason, suggest(name, model.visible));
  }
  const keys = Object.keys(spec.missingness?.[key] ?? {});
  const senses = keys.filter((own) => own !== "weights") as Deletion["sense"][];
  if (senses.length !== 1) {
    throw source.keyError(
      path,
      `${key} needs exactly one of "observed", "missing" and "count".`,
      "Give a probability, or the number of values to delete.",
    );
  }
  const counted = senses[0] === "count";
  const weighted = keys.includes("weights");
  if (weighted && !counted)
    throw source.keyError([...path, "weights"], "Weights go with a count.", "Remove them.");
  const given = counted
    ? source.expression([...path, weighted ? "weights" : "count"], weighted ? undefined : "1")
    : source.expression([...path, senses[0]]);
  const number = key === name ? undefined : variables.get(name)?.within?.number;
  const own = { ...given, node: number === undefined ? given.node : forColumn(given.node, number) };
  const node = pickColumns(source, model.factors, variables, own);
  const probability = model.definitions.resolve({ ...given, node });
  return {
    name,
    sense: senses[0],
    probability,
    count: counted ? readCount(model, [...path, "count"], number) : undefined,
    stream: model.stream(["missingness", name], probability.factors),
  };
}

/** A block's entry applies to each of its columns that has no entry of its own. */
function readDeletions(model: DataModel, spec: ParsedSpec): Deletion[] {
  const keys = model.source.keys(["missingness"]);
  return keys.flatMap((key) => {
    const block = [...model.variables.values()].filter(({ within }) => within?.block === key);
    const names = block.map(({ name }) => name).filter((name) => !keys.includes(name));
    const own = block.length > 0 && !model.variables.has(key) ? names : [key];
    return own.map((name) => readDeletion(model, spec, key, name));
  });
}

function firstImpossible(chances: Float64Array): number | undefined {
  for (let i = 0; i < chances.length; i++)
    if (!(chances[i] >= 0 && chances[i] <= 1)) return chances[i];
  return undefined;
}

/** Multiplying by an entry of this keeps or deletes a value, with no branch to mispredict. */
const KEEP_OR_DELETE = Float64Array.of(1, Number.NaN);

function thinned(
  values: Float64Array,
  chances: Float64Array,
  random: RandomStream,
  keeps: boolean,
): Float64Array {
  const result = random.uniforms(values.length);
  for (let i = 0; i < result.length; i++)
    result[i] = values[i] * KEEP_OR_DELETE[+(result[i] < chances[i]) ^ +keeps];
  return result;
}

function deleteValues(
  model: DataModel,
  deletion: Deletion,
  realisation: Realisation,
  replicate: number,
): ModelledColumn {
  const { node, path } = deletion.probability;
  const random = deletion.stream.child(replicate);
  const probabilities = model.source.at(path, () =>
    evaluateNumeric(node, realisation.scope(random)),
  );
  const column = realisation.column(deletion.name);
  const chances = toColumn(probabilities, realisation.rows);
  const { count } = deletion;
  if (count) {
    const remaining = (): Float64Array => withoutCount(column.values, count.value, chances, random);
    return { ...column, values: model.source.at(path, remaining) };
  }
  const odd = firstImpossible(chances);
  if (odd === undefined) {
    return {
      ...column,
      values: thinned(column.values, chances, random, deletion.sense === "observed"),
    };
  }
  const where = describeLabels(model.scenario.labels);
  const constant = typeof probabilities === "number";
  throw model.source.error(
    path,
    `${print(node)} must be a probability, between 0 and 1, but ${constant ? "is" : "reaches"} ${+odd.toPrecision(4)}${where && ` where ${where}`}.`,
    constant ? "Write 30% as 0.3." : "Wrap a linear predictor in expit() or pnorm().",
  );
}

/** `ampute` sees the complete data; the probabilities of `missingness` then delete further values. */
export function readMissingness(model: DataModel, spec: ParsedSpec): Missingness {
  const { source } = model;
  const deletions = readDeletions(model, spec);
  const used = new Set<string>();
  const ampute =
    spec.ampute &&
    parseWith(
      amputeOptions,
      substitute(source, model.scenario, spec.ampute, ["ampute"], used),
      ({ path, atKey, reason, remedy }) =>
        source[atKey ? "keyError" : "error"](["ampute", ...path], reason, remedy),
    );
  const amputeStream =
    ampute && model.stream(["ampute"], [...used, ...model.describe(model.visible).factors]);
  return {
    counted: deletions.some(({ count }) => count),
    names: deletions.flatMap(({ probability }) => [...probability.names]),
    calls: deletions.flatMap(({ probability }) => callsIn(probability.node)),
    factors: [
      ...used,
      ...deletions.flatMap(({ probability, count }) => [
        ...probability.factors,
        ...(count?.factors ?? []),
      ]),
    ],
    text: [
      deletions.map(({ name, sense, probability, count }) => [
        name,
        sense,
        print(probability.node),
        ...(count ? [count.value] : []),
      ]),
      ampute,
    ],
    apply(full: Dataset, realisation: Realisation, replicate: number): Dataset {
      const columns = deletions.map((deletion) =>
        deleteValues(model, deletion, realisation, replicate),
      );
      if (!ampute || !amputeStream) return full.withColumns(columns);
      const { data } = source.at(["ampute"], () =>
        amputeDataset(full, ampute, amputeStream.child(replicate)),
      );
      return data.withColumns(
        columns.map((column) => {
          const amputed = data.modelled(column.name).values;
          return {
            ...column,
            values: column.values.map((x, i) => (Number.isNaN(amputed[i]) ? amputed[i] : x)),
          };
        }),
      );
    },
  };
}
