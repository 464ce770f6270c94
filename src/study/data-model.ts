import { isCategorical, type ModelledColumn, takeRows } from "../data/column.js";
import { Dataset } from "../data/dataset.js";
import { evaluate, type Scope } from "../language/evaluate.js";
import type { Generator } from "../language/generators.js";
import { callsIn, print } from "../language/syntax.js";
import { isFactor, isList, toScalar, type Value } from "../language/values.js";
import type { RandomStream } from "../numerics/random.js";
import { gather } from "../numerics/vectors.js";
import { expandBlocks } from "./blocks-of-columns.js";
import { type Definition, Definitions } from "./definitions.js";
import type { Scenario } from "./factors.js";
import { STUDY_LIMITS } from "./limits.js";
import type { StudySource } from "./source.js";
import { declarationOf, impliedType, toVariableColumn, type Variable } from "./variables.js";

/** The stream of one stage: it depends on the levels of `factors` and of no others. */
export function stageStream(
  root: RandomStream,
  scenario: Scenario,
  stage: readonly string[],
  factors: Iterable<string>,
): RandomStream {
  const levels = [...new Set(factors)].sort().flatMap((name) => [name, scenario.labels[name]]);
  return root.child(...stage, ...levels);
}

/** One draw of the data. Each name is generated when first asked for, from a stream of its own. */
export interface Realisation {
  readonly rows: number;
  column(name: string): ModelledColumn;
  /** Where an expression with stream `random` is evaluated. */
  scope(random: RandomStream): Scope;
}

function valueAt(value: Value, rows: Int32Array): Value {
  if (value instanceof Float64Array) return gather(value, rows);
  if (isList(value)) return value.map((item) => valueAt(item, rows));
  return isFactor(value) ? { ...value, values: gather(value.values, rows) } : value;
}

/** The sampled rows of a population. */
function subsetOf(whole: Realisation, rows: Int32Array): Realisation {
  const columns = new Map<string, ModelledColumn>();
  return {
    rows: rows.length,
    column(name: string): ModelledColumn {
      if (!columns.has(name))
        columns.set(name, takeRows(whole.column(name), rows) as ModelledColumn);
      return columns.get(name) as ModelledColumn;
    },
    scope(random: RandomStream): Scope {
      const outer = whole.scope(random);
      const lookup = (name: string): Value | undefined => {
        const value = outer.lookup(name);
        return value === undefined ? value : valueAt(value, rows);
      };
      return { ...outer, rows: rows.length, lookup };
    },
  };
}

/** How one scenario generates complete data. */
export class DataModel {
  readonly source: StudySource;
  readonly scenario: Scenario;
  readonly definitions: Definitions;
  /** The definitions of the factors alone. */
  readonly factors: Definitions;
  readonly variables: ReadonlyMap<string, Variable>;
  /** The variables that methods see. */
  readonly visible: readonly string[];
  /** Those of them that the population has. */
  readonly visibleInPopulation: readonly string[];
  readonly size: number;
  readonly sizeFactors: ReadonlySet<string>;
  readonly generators: ReadonlyMap<string, Generator>;
  private readonly ofSample: ReadonlySet<string>;
  private readonly root: RandomStream;
  private readonly streams = new Map<string, RandomStream>();

  constructor(
    source: StudySource,
    scenario: Scenario,
    declared: ReadonlyMap<string, Variable>,
    generators: ReadonlyMap<string, Generator>,
    root: RandomStream,
  ) {
    this.factors = new Definitions(source, scenario, new Map(), generators);
    const variables = expandBlocks(source, this.factors, declared);
    for (const [name, variable] of variables) {
      if (!scenario.settings.has(name)) continue;
      throw source.keyError(
        declarationOf(variable),
        `A factor also sets "${name}".`,
        "Rename one of them.",
      );
    }
    this.source = source;
    this.scenario = scenario;
    this.variables = variables;
    this.generators = generators;
    this.root = root;
    this.definitions = new Definitions(source, scenario, variables, generators);
    for (const name of variables.keys()) this.definitions.get(name);
    this.visible = [...variables.values()].filter(({ latent }) => !latent).map(({ name }) => name);
    this.visibleInPopulation = this.visible.filter((name) => !variables.get(name)?.inSample);
    this.ofSample = new Set(
      this.definitions.names().filter((name) => variables.get(name)?.inSample),
    );
    const fileRows = [...variables.values()][0]?.column?.values.length;
    const size = this.definitions.resolve(
      source.expression(["data", "size"], fileRows === undefined ? undefined : String(fileRows)),
    );
    this.sizeFactors = size.factors;
    this.size = this.readSize(size);
  }

  /** The stream of a stage that depends on `factors` and on the sample size. */
  stream(stage: readonly string[], factors: Iterable<string>): RandomStream {
    return stageStream(this.root, this.scenario, stage, [...factors, ...this.sizeFactors]);
  }

  /** Replicate number `replicate`, counted from 1. */
  realise(replicate: number, rows: number = this.size): Realisation {
    return this.realisation(rows, this.streamsOf(replicate));
  }

  /** The sampled rows of a population, with the sample's own variables generated on them. */
  realiseSample(population: Realisation, rows: Int32Array, replicate: number): Realisation {
    const subset = subsetOf(population, rows);
    if (this.ofSample.size === 0) return subset;
    return this.realisation(rows.length, this.streamsOf(replicate), subset);
  }

  /** A variable of the sample that one of `names` is or depends on. */
  sampleVariableIn(names: readonly string[]): string | undefined {
    return names
      .flatMap((name) => [name, ...this.definitions.get(name).names])
      .find((name) => this.ofSample.has(name));
  }

  /** A sample for finding true values, the same whatever the sample size. */
  realiseLarge(rows: number): Realisation {
    return this.realisation(rows, (name, { factors }) =>
      stageStream(this.root, this.scenario, ["truth", name], factors),
    );
  }

  dataset(realisation: Realisation, names: readonly string[] = this.visible): Dataset {
    return new Dataset(names.map(realisation.column), realisation.rows);
  }

  /** Everything that determines the values of `names`, as plain data. */
  describe(names: readonly string[]): { factors: string[]; calls: string[]; text: unknown[] } {
    const all = [
      ...new Set(names.flatMap((name) => [name, ...this.definitions.get(name).names])),
    ].sort();
    const definitions = all.map((name) => this.definitions.get(name));
    const calls = definitions.flatMap(({ node }) => callsIn(node));
    const types = all.map((name) => [
      this.variables.get(name)?.type,
      this.variables.get(name)?.levels,
    ]);
    return {
      factors: [...new Set(definitions.flatMap(({ factors }) => [...factors]))],
      calls: [...new Set(calls)],
      text: [this.definitions.describe(all), types],
    };
  }

  private streamsOf(replicate: number): (name: string, definition: Definition) => RandomStream {
    return (name, { factors }) => {
      const stream = this.streams.get(name) ?? this.stream(["data", name], factors);
      this.streams.set(name, stream);
      return stream.child(replicate);
    };
  }

  private readSize(size: Definition): number {
    const { node, path } = size;
    const exact = this.source.at(path, () => toScalar(this.definitions.constantValue(size), node));
    const rows = Math.round(exact);
    const most = Math.min(STUDY_LIMITS.rows, Math.floor(STUDY_LIMITS.cells / this.variables.size));
    if (Math.abs(rows - exact) < 1e-6 && rows >= 1 && rows <= most) return rows;
    const named = node.kind === "number" ? "" : ` ${print(node)}`;
    throw this.source.error(
      path,
      `The size${named} is ${exact}.`,
      `Make it a whole number from 1 to ${most}.`,
    );
  }

  private realisation(
    rows: number,
    streamOf: (name: string, definition: Definition) => RandomStream,
    sampled?: Realisation,
  ): Realisation {
    const { definitions, generators, source } = this;
    const values = new Map<string, Value>();
    const columns = new Map<string, ModelledColumn>();
    const names = (): string[] => definitions.names();
    const order = [...this.variables.keys()];
    const scope = (random?: RandomStream): Scope => ({ rows, lookup, names, random, generators });
    const generate = (name: string, definition: Definition): Value => {
      const variable = this.variables.get(name);
      if (sampled && !this.sampleVariableIn([name])) {
        const known = sampled.scope(this.root).lookup(name) as Value;
        if (variable && !isList(known)) columns.set(name, sampled.column(name));
        return known;
      }
      const value = evaluate(
        definition.node,
        scope(definition.constant ? undefined : streamOf(name, definition)),
      );
      if (!variable || (variable.latent && isList(value))) return value;
      const column =
        variable.column ??
        toVariableColumn(
          variable,
          impliedType(variable.node, definitions, generators),
          value,
          rows,
        );
      columns.set(name, column);
      return isCategorical(column) ? column : column.values;
    };
    function lookup(name: string): Value | undefined {
      if (!values.has(name) && definitions.has(name)) {
        const definition = definitions.get(name);
        // A long chain, such as a block that uses `previous`, is generated from its start to spare the stack.
        if (definition.names.size > STUDY_LIMITS.nesting)
          for (const earlier of order) if (definition.names.has(earlier)) lookup(earlier);
        values.set(
          name,
          source.at(definition.path, () => generate(name, definition)),
        );
      }
      return values.get(name);
    }
    const column = (name: string): ModelledColumn => {
      const value = lookup(name);
      if (value === undefined || !isList(value)) return columns.get(name) as ModelledColumn;
      const remedy = `Make a variable of one item, such as ${name}[1], and use that.`;
      throw source.error(definitions.get(name).path, `${name} is a list, not a column.`, remedy);
    };
    return { rows, column, scope };
  }
}
