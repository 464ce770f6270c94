import type { ModelledColumn } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { evaluateNumeric } from "../language/evaluate.js";
import { callsIn, print } from "../language/syntax.js";
import { toColumn } from "../language/values.js";
import { parseWith } from "../methods/schema-problem.js";
import type { RandomStream } from "../numerics/random.js";
import { suggest } from "../numerics/suggest.js";
import { amputeDataset, amputeOptions } from "./ampute.js";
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
  apply(full: Dataset, realisation: Realisation, replicate: number): Dataset;
}

interface Deletion {
  readonly name: string;
  readonly sense: "observed" | "missing";
  readonly probability: Definition;
  readonly stream: RandomStream;
}

function readDeletion(model: DataModel, spec: ParsedSpec, name: string): Deletion {
  const { source } = model;
  const path = ["missingness", name];
  if (!model.visible.includes(name)) {
    const reason = model.variables.has(name)
      ? `"${name}" is latent, so it is never observed.`
      : `There is no variable "${name}".`;
    throw source.keyError(path, reason, suggest(name, model.visible));
  }
  const senses = Object.keys(spec.missingness?.[name] ?? {}) as Deletion["sense"][];
  if (senses.length !== 1) {
    throw source.keyError(
      path,
      `${name} needs exactly one of "observed" and "missing".`,
      "Give one, as a probability.",
    );
  }
  const probability = model.definitions.resolve(source.expression([...path, senses[0]]));
  return {
    name,
    sense: senses[0],
    probability,
    stream: model.stream(["missingness", name], probability.factors),
  };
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
  const deletions = source.keys(["missingness"]).map((name) => readDeletion(model, spec, name));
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
    names: deletions.flatMap(({ probability }) => [...probability.names]),
    calls: deletions.flatMap(({ probability }) => callsIn(probability.node)),
    factors: [...used, ...deletions.flatMap(({ probability }) => [...probability.factors])],
    text: [
      deletions.map(({ name, sense, probability }) => [name, sense, print(probability.node)]),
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
