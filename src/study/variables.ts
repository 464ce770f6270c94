// The variables of a study, and how a generated value becomes a typed column.
import {
  type CategoricalColumn,
  categorise,
  isModelled,
  type Level,
  type ModelledColumn,
} from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { requireFinite } from "../language/evaluate.js";
import { GENERATORS, type Generator } from "../language/generators.js";
import { isLogical } from "../language/operators.js";
import { ExpressionError, type Node } from "../language/syntax.js";
import { isFactor, isList, toColumn, toNumeric, type Value } from "../language/values.js";
import type { Definitions } from "./definitions.js";
import type { Scenario } from "./factors.js";
import type { ParsedSpec } from "./schema.js";
import type { Expression, StudySource } from "./source.js";
import { substitute } from "./substitute.js";

export interface Variable extends Expression {
  readonly name: string;
  readonly type?: ModelledColumn["type"];
  readonly levels?: readonly Level[];
  readonly latent: boolean;
  /** It stands for numbered columns. */
  readonly block?: boolean;
  /** It is one of those columns. */
  readonly within?: { readonly block: string; readonly number: number };
  /** It is generated on each sample and not in the population. */
  readonly inSample?: boolean;
  /** Its values, if it comes from a file. */
  readonly column?: ModelledColumn;
}

/** A study's data file, with a hash of its contents. */
export interface DataFile {
  /** As the study writes it, with factors substituted. */
  readonly name: string;
  readonly data: Dataset;
  readonly hash: string;
}

/** The data file of one scenario, if the study has any. */
export function dataFileName(
  source: StudySource,
  { data }: ParsedSpec,
  scenario: Scenario,
): string | undefined {
  if (data.file === undefined) return undefined;
  const parts = data.file.split(/(\.\w+$)/);
  // The extension is set apart because a factor's name may hold a dot.
  const stem = substitute(source, scenario, parts[0], ["data", "file"], new Set());
  return `${stem}${parts[1] ?? ""}`;
}

/** Where a variable is declared. */
export function declarationOf({ name, inSample }: Pick<Variable, "name" | "inSample">): string[] {
  return [inSample ? "sample" : "data", "variables", name];
}

function readVariable(
  source: StudySource,
  name: string,
  inSample: boolean,
  given: NonNullable<ParsedSpec["data"]["variables"]>[string],
): Variable {
  const path = declarationOf({ name, inSample });
  if (typeof given !== "object")
    return { name, inSample, latent: false, ...source.expression(path) };
  const { type, levels, latent = false } = given;
  const count =
    type === "continuous" || type === "count" ? 0 : type === "binary" ? 2 : levels?.length;
  if (levels && (levels.length !== count || new Set(levels).size !== count)) {
    const remedy = "Give distinct levels, two for a binary variable and none for a numeric one.";
    throw source.error([...path, "levels"], "These levels do not suit the variable.", remedy);
  }
  const block = given.to !== undefined;
  if (given.from !== undefined && !block)
    throw source.keyError([...path, "from"], "A block needs its last number too.", 'Add "to".');
  return { name, inSample, type, levels, latent, block, ...source.expression([...path, "value"]) };
}

/** A file's numeric and categorical columns come first. The hash stands in for their definition. */
export function readVariables(
  source: StudySource,
  spec: ParsedSpec,
  file?: DataFile,
): Map<string, Variable> {
  const variables = new Map<string, Variable>();
  for (const column of file?.data.columns.filter(isModelled) ?? []) {
    const node: Node = { kind: "string", value: (file as DataFile).hash, source: "", at: 0 };
    variables.set(column.name, {
      name: column.name,
      latent: false,
      column,
      node,
      path: ["data", "file"],
    });
  }
  for (const [name, given] of source
    .keys(["data", "variables"])
    .map((key) => [key, spec.data.variables?.[key] ?? ""] as const)) {
    if (variables.has(name))
      throw source.keyError(
        ["data", "variables", name],
        `The file has a column "${name}".`,
        "Rename the variable.",
      );
    variables.set(name, readVariable(source, name, false, given));
  }
  if (variables.size === 0)
    throw source.keyError(
      ["data"],
      "There are no variables.",
      'Add "variables", such as y: normal(0, 1).',
    );
  if (file && spec.data.size !== undefined)
    throw source.keyError(
      ["data", "size"],
      "The file sets the size.",
      "Remove it, or give sample.size.",
    );
  const reading = (["types", "missing", "not_missing"] as const).find((key) => spec.data[key]);
  if (!file && reading)
    throw source.keyError(
      ["data", reading],
      "It says how to read a file.",
      'Remove it, or add "file".',
    );
  if (!file && spec.data.size === undefined)
    throw source.keyError(["data"], '"size" is required.', "Add it: the rows in each dataset.");
  for (const name of source.keys(["sample", "variables"])) {
    if (variables.has(name))
      throw source.keyError(
        ["sample", "variables", name],
        `The population has a variable "${name}".`,
        "Rename one of them.",
      );
    variables.set(name, readVariable(source, name, true, spec.sample?.variables?.[name] ?? ""));
  }
  return variables;
}

/** The type that an expression's form implies, so that it is the same in every replicate. */
export function impliedType(
  node: Node,
  definitions: Definitions,
  generators: ReadonlyMap<string, Generator>,
): Generator["type"] {
  if (node.kind === "name" && definitions.has(node.name))
    return impliedType(definitions.get(node.name).node, definitions, generators);
  if (isLogical(node)) return "binary";
  return node.kind === "call"
    ? (generators.get(node.name) ?? GENERATORS.get(node.name))?.type
    : undefined;
}

function withLevels(
  variable: Variable,
  numbers: Float64Array,
  levels: readonly Level[],
  type: CategoricalColumn["type"],
  first: number,
): CategoricalColumn {
  const numeric = levels.every((level) => typeof level === "number");
  const possible = numeric ? levels : levels.map((_, k) => first + k);
  const values = numbers.map((x) => {
    const code = possible.indexOf(x);
    if (code >= 0) return code;
    const reason = `${variable.name} takes the value ${x}, but its levels stand for ${possible.join(", ")}.`;
    throw new ExpressionError(variable.node, reason, "Change its levels or its type.");
  });
  return { name: variable.name, type, values, levels };
}

export function toVariableColumn(
  variable: Variable,
  implied: Generator["type"],
  value: Value,
  rows: number,
): ModelledColumn {
  const { name, node, levels } = variable;
  if (isFactor(value) && !variable.type && !levels) return { ...value, name };
  if (isList(value)) {
    const remedy = `Make it latent, and give its items variables of their own, as in ${name}[1].`;
    throw new ExpressionError(node, `${name} is a list, not a column.`, remedy);
  }
  const numbers = requireFinite(toColumn(toNumeric(value, node), rows), node);
  const type =
    variable.type ??
    (levels ? (levels.length === 2 ? "binary" : "nominal") : (implied ?? "continuous"));
  if (type === "continuous" || type === "count") return { name, type, values: numbers };
  if (levels)
    return withLevels(
      variable,
      numbers,
      levels,
      type,
      levels.length === 2 && !isFactor(value) ? 0 : 1,
    );
  if (isFactor(value) && (type !== "binary" || value.levels.length === 2))
    return { ...value, name, type };
  return type === "binary"
    ? withLevels(variable, numbers, [0, 1], type, 0)
    : categorise(name, numbers, type);
}
