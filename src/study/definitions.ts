// What each name means in one scenario, and which factors it depends on.
import {
  BUILT_IN_CONSTANTS,
  type Constants,
  evaluate,
  functionNames,
} from "../language/evaluate.js";
import { GENERATORS, type Generator } from "../language/generators.js";
import { STATISTICS } from "../language/functions.js";
import { JOINT_GENERATORS } from "../language/joint-generators.js";
import { LAYOUTS } from "../language/layout.js";
import { descendants, ExpressionError, type Node, print } from "../language/syntax.js";
import type { Value } from "../language/values.js";
import type { Path } from "../methods/schema-problem.js";
import { suggest } from "../numerics/suggest.js";
import type { Scenario, Setting } from "./factors.js";
import { describeLabels } from "./filter.js";
import { STUDY_LIMITS } from "./limits.js";
import type { Expression, StudySource } from "./source.js";

export interface Definition extends Expression {
  /** The factors whose levels it depends on, directly or through other names. */
  readonly factors: ReadonlySet<string>;
  /** The names it depends on, directly or not. */
  readonly names: ReadonlySet<string>;
  /** Whether it is the same in every row and replicate. */
  readonly constant: boolean;
}

const BARE_WORD = /^[\p{L}_][\p{L}\p{N}_.]*$/u;

export class Definitions {
  private readonly source: StudySource;
  private readonly scenario: Scenario;
  private readonly variables: ReadonlyMap<string, Expression>;
  private readonly generators: ReadonlyMap<string, Generator>;
  private readonly resolved = new Map<string, Definition>();
  private readonly constants = new Map<string, Value>();
  private readonly resolving: string[] = [];

  constructor(
    source: StudySource,
    scenario: Scenario,
    variables: ReadonlyMap<string, Expression>,
    generators: ReadonlyMap<string, Generator>,
  ) {
    this.source = source;
    this.scenario = scenario;
    this.variables = variables;
    this.generators = generators;
  }

  has(name: string): boolean {
    return this.variables.has(name) || this.scenario.settings.has(name);
  }

  names(): string[] {
    return [...this.variables.keys(), ...this.scenario.settings.keys()];
  }

  /** A variable or a factor's setting, which `has` must know. */
  get(name: string): Definition {
    const known = this.resolved.get(name);
    if (known) return known;
    const setting = this.scenario.settings.get(name);
    const expression = setting
      ? { node: this.nodeOf(setting, setting.value, setting.path), path: setting.path }
      : (this.variables.get(name) as Expression);
    this.resolving.push(name);
    const inner = this.resolve(expression);
    this.resolving.pop();
    const definition = setting
      ? { ...inner, factors: new Set([...inner.factors, setting.factor]) }
      : { ...inner, constant: false };
    this.resolved.set(name, definition);
    return definition;
  }

  /** Checks an expression's names and functions, and traces what it depends on. */
  resolve(expression: Expression): Definition {
    const factors = new Set<string>();
    const names = new Set<string>();
    let constant = true;
    this.source.at(expression.path, () => {
      for (const node of descendants(expression.node)) {
        if (node.kind === "call") constant = this.checkCall(node) && constant;
        if (node.kind !== "name" || (!this.has(node.name) && BUILT_IN_CONSTANTS.has(node.name)))
          continue;
        this.checkName(node);
        const inner = this.get(node.name);
        constant &&= inner.constant;
        names.add(node.name);
        for (const name of inner.names) names.add(name);
        for (const factor of inner.factors) factors.add(factor);
      }
    });
    return { ...expression, factors, names, constant };
  }

  /** The value of an expression of factors alone. */
  constantValue(expression: Expression): Value {
    const { node, path } = expression;
    if (!this.resolve(expression).constant) {
      throw this.source.error(
        path,
        `${print(node)} varies by row or replicate.`,
        "Use only numbers and factors here.",
      );
    }
    const lookup = (name: string): Value | undefined => {
      if (this.has(name) && !this.constants.has(name))
        this.constants.set(name, this.constantValue(this.get(name)));
      return this.constants.get(name);
    };
    return this.source.at(path, () =>
      evaluate(node, { rows: 1, lookup, names: () => this.names() }),
    );
  }

  /** The values of those names that factors set. */
  constantsIn(candidates: readonly string[]): Constants {
    const names = candidates.filter((name) => this.scenario.settings.has(name));
    return new Map(names.map((name) => [name, this.constantValue(this.get(name))]));
  }

  /** Text that changes whenever the meaning of any of the names does. */
  describe(names: Iterable<string>): string[] {
    return [...new Set(names)].sort().map((name) => `${name} = ${print(this.get(name).node)}`);
  }

  /** Whether the function gives the same answer every time. */
  private checkCall(node: Node & { name: string }): boolean {
    const known = functionNames(this.generators);
    if (!known.includes(node.name)) {
      throw new ExpressionError(
        node,
        `There is no function "${node.name}".`,
        suggest(node.name, known),
      );
    }
    const varying = [GENERATORS, JOINT_GENERATORS, this.generators, STATISTICS, LAYOUTS].some(
      (table) => table.has(node.name),
    );
    return !varying && node.name !== "categorical";
  }

  private checkName(node: Node & { name: string }): void {
    const { name } = node;
    if (!this.has(name)) {
      const where = describeLabels(this.scenario.labels);
      throw new ExpressionError(
        node,
        `"${name}" is not defined${where && ` where ${where}`}.`,
        suggest(name, this.names()),
      );
    }
    if (this.resolving.includes(name)) {
      throw new ExpressionError(
        node,
        `"${name}" is defined in terms of itself.`,
        "Give the new value a new name.",
      );
    }
    if (this.resolving.length > STUDY_LIMITS.nesting) {
      throw new ExpressionError(
        node,
        `Names are defined through more than ${STUDY_LIMITS.nesting} others here.`,
        "Shorten the chain.",
      );
    }
    const user = this.resolving.findLast((other) => this.variables.has(other));
    const order = [...this.variables.keys()];
    if (user !== undefined && order.indexOf(name) > order.indexOf(user)) {
      throw new ExpressionError(
        node,
        `"${name}" comes after "${user}", which uses it.`,
        `Move ${name} above ${user}.`,
      );
    }
  }

  private nodeOf(setting: Setting, value: unknown, path: Path): Node {
    const position = { source: String(value), at: 0 };
    if (Array.isArray(value)) {
      return {
        ...position,
        kind: "list",
        items: value.map((item, k) => this.nodeOf(setting, item, [...path, k])),
      };
    }
    if (typeof value === "number" || typeof value === "boolean")
      return { ...position, kind: "number", value: +value };
    if (typeof value !== "string") {
      throw this.source.error(
        path,
        "An expression uses this, but it is not a value.",
        "Give a number, a list or an expression.",
      );
    }
    const word = setting.role === "level" && BARE_WORD.test(value) && !this.variables.has(value);
    if (setting.role === "label" || word) return { ...position, kind: "string", value };
    return this.source.expression(path, value).node;
  }
}
