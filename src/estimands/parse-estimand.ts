import { isModelled } from "../data/column.js";
import { Dataset } from "../data/dataset.js";
import { matchArguments, requiredArgument } from "../language/arguments.js";
import {
  BUILT_IN_CONSTANTS,
  type Constants,
  evaluate,
  scopeOf,
  unknownName,
} from "../language/evaluate.js";
import { TRANSFORMS } from "../language/functions.js";
import { parse } from "../language/parse.js";
import {
  type Call,
  descendants,
  ExpressionError,
  type Node,
  namesIn,
  print,
} from "../language/syntax.js";
import { toScalar } from "../language/values.js";
import { suggest } from "../numerics/suggest.js";
import { ARITHMETIC, type Composition, compose } from "./compose.js";
import { GOODMAN_KRUSKAL_GAMMA, KENDALL_TAU_B, NET_CONCORDANCE, SOMERS_D } from "./concordance.js";
import { COVARIANCE_MATRIX } from "./covariance-matrix.js";
import { bindInDomain } from "./domain.js";
import { type EstimatingEquation, equationPrimitive } from "./equation.js";
import type {
  BoundEstimand,
  DataEstimand,
  Estimand,
  Fit,
  ParameterBlock,
  ParameterEstimand,
} from "./estimand.js";
import { stackEquations } from "./estimating-function.js";
import { GINI } from "./gini.js";
import {
  CORRELATION,
  COVARIANCE,
  MEAN,
  PROPORTION,
  RATIO,
  STANDARD_DEVIATION,
  TOTAL,
  VARIANCE,
} from "./moments.js";
import { MULTINOMIAL_REGRESSION } from "./multinomial-regression.js";
import type { Invocation, Primitive } from "./primitive.js";
import { MEDIAN, QUANTILE } from "./quantile.js";
import { binaryRegression, LINEAR_REGRESSION } from "./regression.js";
import { readSelected } from "./selected.js";
import {
  CONDITIONAL_PROPORTION,
  CUMULATIVE_ODDS_RATIO,
  GLOBAL_ODDS_RATIO,
  JOINT_PROPORTION,
  LOCAL_ODDS_RATIO,
} from "./table-ratios.js";
import { VINE_TAU } from "./vine-tau.js";
import { WITHIN_VARIANCE, withinVariance } from "./within-variance.js";

export const PRIMITIVES: ReadonlyMap<string, Primitive> = new Map([
  ["mean", MEAN],
  ["proportion", PROPORTION],
  ["total", TOTAL],
  ["ratio", RATIO],
  ["variance", VARIANCE],
  ["sd", STANDARD_DEVIATION],
  ["quantile", QUANTILE],
  ["median", MEDIAN],
  ["gini", GINI],
  ["cov", COVARIANCE],
  ["cov_matrix", COVARIANCE_MATRIX],
  ["cor", CORRELATION],
  ["gk_gamma", GOODMAN_KRUSKAL_GAMMA],
  ["tau_b", KENDALL_TAU_B],
  ["somers_d", SOMERS_D],
  ["net_concordance", NET_CONCORDANCE],
  ["vine_tau", VINE_TAU],
  ["joint_proportion", JOINT_PROPORTION],
  ["conditional_proportion", CONDITIONAL_PROPORTION],
  ["local_odds_ratio", LOCAL_ODDS_RATIO],
  ["cumulative_odds_ratio", CUMULATIVE_ODDS_RATIO],
  ["global_odds_ratio", GLOBAL_ODDS_RATIO],
  ["lm", LINEAR_REGRESSION],
  ["logistic", binaryRegression("logit")],
  ["probit", binaryRegression("probit")],
  ["cloglog", binaryRegression("cloglog")],
  ["multinomial", MULTINOMIAL_REGRESSION],
]);

export interface EstimandContext {
  /** Values that the text may use beside columns, such as a study's factors. */
  readonly constants?: Constants;
  readonly equations?: readonly EstimatingEquation[];
}

/** Splits an estimand into the distinct calls of `names`, and the smooth function that joins them. */
function decompose(
  root: Node,
  names: readonly string[],
  constants: Constants,
): [Composition, Call[]] {
  const calls: Call[] = [];
  const smooth = [...TRANSFORMS].flatMap(([name, { slope }]) => (slope ? name : []));
  const walk = (node: Node): Composition => {
    if (node.kind === "call" && names.includes(node.name)) {
      const index = calls.findIndex((call) => print(call) === print(node));
      return { kind: "primitive", index: index >= 0 ? index : calls.push(node) - 1 };
    }
    if (node.kind === "call" && node.name === WITHIN_VARIANCE) {
      const remedy = "Put it outermost, as in within_variance(lm(y ~ x).x).";
      throw new ExpressionError(node, `${node.name}() cannot be part of an estimand.`, remedy);
    }
    if (node.kind === "call" && !TRANSFORMS.has(node.name)) {
      throw new ExpressionError(
        node,
        `There is no estimand "${node.name}".`,
        suggest(node.name, names),
      );
    }
    if (node.kind === "name" && !constants.has(node.name) && !BUILT_IN_CONSTANTS.has(node.name)) {
      const remedy = `Say what to estimate about it, as in mean(${print(node)}).`;
      throw new ExpressionError(node, `"${node.name}" alone is not an estimand.`, remedy);
    }
    if (node.kind === "name" || node.kind === "number") {
      return {
        kind: "constant",
        value: toScalar(evaluate(node, scopeOf(new Dataset([]), constants)), node),
      };
    }
    if (node.kind === "member") return { kind: "term", node, of: walk(node.object) };
    if (node.kind === "unary" && node.operator === "-") {
      return {
        kind: "arithmetic",
        node,
        left: { kind: "constant", value: 0 },
        right: walk(node.operand),
      };
    }
    if (node.kind === "binary" && ARITHMETIC.has(node.operator)) {
      return { kind: "arithmetic", node, left: walk(node.left), right: walk(node.right) };
    }
    if (node.kind === "call" && smooth.includes(node.name)) {
      const of = walk(requiredArgument(matchArguments(node, ["x"], 1), "x"));
      return { kind: "transform", name: node.name, of };
    }
    throw new ExpressionError(
      node,
      `${print(node)} is not a smooth function of estimands.`,
      node.kind === "binary" && node.operator === "~"
        ? `Name the model, as in lm(${print(node)}).`
        : "Use arithmetic and smooth functions here; a condition goes inside, as in mean(y < 2).",
    );
  };
  const tree = walk(root);
  if (calls.length > 0) return [tree, calls];
  throw new ExpressionError(root, "This is a constant.", "Write an estimand, such as mean(y).");
}

/** The estimands that read a method's own parameters, not the data. */
export const PARAMETER_CALLS: readonly string[] = ["parameter", "selected"];

function readParameter(call: Call): ReturnType<typeof readSelected> {
  const model = requiredArgument(matchArguments(call, ["model"], 1), "model");
  if (model.kind === "name") return [model.name, (block) => block];
  const reason = "parameter() takes a model's name.";
  throw new ExpressionError(model, reason, "Write parameter(response).");
}

function parameterEstimand(
  text: string,
  tree: Composition,
  calls: readonly Call[],
): ParameterEstimand {
  if (calls.length > 1) {
    const own = calls.find((call) => PARAMETER_CALLS.includes(call.name))?.name;
    const reason = `${own}() cannot be combined with another estimand: their covariance is unknown.`;
    throw new ExpressionError(calls[1], reason, "Estimate them separately.");
  }
  const [name, reduce] = (calls[0].name === "selected" ? readSelected : readParameter)(calls[0]);
  const fit = (given: ParameterBlock): Fit => {
    const { terms, values, covariance } = reduce(given);
    const variance = { covariance, df: Infinity, residualDf: Infinity };
    const block: Fit = {
      terms,
      values,
      derivatives: () => [],
      model: () => variance,
      diagnostics: [],
    };
    return compose(text, tree, [print(calls[0])], [block]);
  };
  return {
    source: "parameters",
    text,
    kinds: ["parameter"],
    block: name,
    columns: () => [],
    fit,
  };
}

function dataEstimand(
  text: string,
  tree: Composition,
  calls: readonly Call[],
  primitives: ReadonlyMap<string, Primitive>,
  constants: Constants,
): DataEstimand {
  const isConstant = (node: Node): boolean => namesIn(node).every((name) => constants.has(name));
  const parts = calls.map((call) => {
    const primitive = primitives.get(call.name) as Primitive;
    const given = matchArguments(call, primitive.parameters, primitive.parameters.length, [
      "where",
      ...(primitive.optional ?? []),
    ]);
    const invocation: Invocation = { text: print(call), given, isConstant };
    return { name: call.name, primitive, invocation };
  });
  const texts = parts.map(({ invocation }) => invocation.text);
  const nameNodes = calls.flatMap(descendants).filter((node) => node.kind === "name");
  const written = [...new Set(nameNodes.map((node) => node.name))];
  const reads = (data: Dataset): string[] => {
    const names = !written.includes(".")
      ? written
      : parts.flatMap(({ primitive, invocation }) =>
          [...invocation.given].flatMap(([name, node]) =>
            name !== "where" && primitive.names ? primitive.names(invocation, data) : namesIn(node),
          ),
        );
    return [...new Set(names)]
      .filter((name) => data.has(name))
      .map((name) => data.modelled(name).name);
  };
  const columns = (data: Dataset): string[] => {
    for (const node of nameNodes) {
      const known =
        node.name === "." || constants.has(node.name) || BUILT_IN_CONSTANTS.has(node.name);
      if (!known && !data.has(node.name)) throw unknownName(node, scopeOf(data, constants).names());
    }
    return reads(data);
  };
  const inScope = (whole: Dataset): Dataset =>
    written.includes(".")
      ? new Dataset(whole.columns.filter(isModelled), whole.rowCount)
      : whole.select(columns(whole));
  const equations: DataEstimand["equations"] = (whole, units) =>
    stackEquations({ text, tree, parts, constants }, inScope(whole), units);
  const bind = (whole: Dataset): BoundEstimand => {
    const data = inScope(whole);
    const bound = parts.map((part) =>
      bindInDomain(part.primitive, part.invocation, data, constants),
    );
    if (tree.kind === "primitive") return bound[0];
    return (weighting) =>
      compose(
        text,
        tree,
        texts,
        bound.map((fit) => fit(weighting)),
      );
  };
  const kinds = [...new Set(parts.map(({ primitive, invocation }) => primitive.kind(invocation)))];
  return { source: "data", text, kinds, columns, reads, bind, equations };
}

/** Reads the text of an estimand, such as `mean(y)`, `lm(y ~ x).x` or `mean(y) / mean(x)`. */
export function parseEstimand(source: string, context: EstimandContext = {}): Estimand {
  const { constants = new Map(), equations = [] } = context;
  const root = parse(source);
  const text = print(root);
  if (text === "test") return { source: "test", text, kinds: ["test"], columns: () => [] };
  const primitives = new Map(PRIMITIVES);
  for (const equation of equations) primitives.set(equation.name, equationPrimitive(equation));
  const probe = descendants(root).find(
    (node) => node.kind === "call" && node.name === "is_missing",
  );
  if (probe) {
    const reason = "An estimand describes complete data, where is_missing() is always false.";
    throw new ExpressionError(probe, reason, "Make the indicator a column of its own first.");
  }
  if (root.kind === "call" && root.name === WITHIN_VARIANCE) {
    const inner = requiredArgument(matchArguments(root, ["estimand"], 1), "estimand");
    const parts = decompose(inner, [...primitives.keys()], constants);
    return withinVariance(text, dataEstimand(print(inner), ...parts, primitives, constants));
  }
  const [tree, calls] = decompose(root, [...primitives.keys(), ...PARAMETER_CALLS], constants);
  if (calls.some((call) => !primitives.has(call.name))) return parameterEstimand(text, tree, calls);
  return dataEstimand(text, tree, calls, primitives, constants);
}
