// The Archimedean families C(u, v) = ψ(φ(u) + φ(v)), with the parameters of Joe (2014, chapter 4).
// Their h-function is ψ′ φ′(v), and their density ψ″ φ′(u) φ′(v). All is done in logs, since
// strong dependence takes φ over hundreds of orders of magnitude.
import { filled } from "../vectors.js";
import {
  add,
  type Column,
  exp,
  expm1,
  linear,
  load,
  log,
  log1mExp,
  log1p,
  logAdd,
  subtract,
  valuesOf,
} from "./columns.js";
import { Dual } from "./dual.js";
import type { Family, Formulas } from "./family.js";
import { Uniforms } from "./uniforms.js";

interface Generated {
  /** φ(u), in the form that the generator names. */
  readonly term: Column;
  /** log |φ′(u)|. */
  readonly logSlope: Column;
}

type Order = 0 | 1 | 2;

interface Generator {
  /** A term is φ, −φ or log φ. */
  readonly form: "plain" | "negated" | "log";
  /** Where terms are all off by a constant, what must be added to one or to the sum of two. */
  readonly offset?: Dual;
  generate(u: Uniforms): Generated;
  /** log |ψ|, log |ψ′| or log ψ″, at the sum of two terms. */
  inverse(sum: Column, order: Order): Column;
}

/** The trapezoidal rule on the logit scale, where the integrands are smooth and vanish fast. */
const STEP = 0.25;
const NODES = new Uniforms(filled(161, 0).map((_, k) => 1 / (1 + Math.exp(20 - STEP * k))));

/** τ = 1 + 4 ∫ φ / φ′. */
function tauOf({ form, offset, generate }: Generator): number {
  const ratios = valuesOf(NODES.values.length, () => {
    const { term, logSlope } = generate(NODES);
    const logTerm = form === "log" ? term : log(linear(0, form === "plain" ? 1 : -1, term));
    const ratio = exp(subtract(logTerm, logSlope));
    return offset ? linear(0, 1, ratio, offset.negated(), exp(linear(0, -1, logSlope))) : ratio;
  });
  return 1 - 4 * STEP * NODES.values.reduce((total, u, k) => total + u * (1 - u) * ratios[k], 0);
}

function formulasOf(generator: Generator): Formulas<Generated> {
  const { form, offset = 0, generate, inverse } = generator;
  const at = (a: Generated, b: Generated, order: Order): Column =>
    inverse(form === "log" ? logAdd(a.term, b.term) : linear(offset, 1, a.term, 1, b.term), order);
  return {
    argument: generate,
    logDensity: (a, b) => add(at(a, b, 2), add(a.logSlope, b.logSlope)),
    conditional: (u, v) => exp(add(at(u, v, 1), v.logSlope)),
    cdf: (a, b) => exp(at(a, b, 0)),
    tau: () => tauOf(generator),
  };
}

/** The power `order` steps of differentiation leave on a base: `power` − `order`. */
function lowered(power: Dual, order: Order): Dual {
  return power.plus(-order);
}

function clayton(theta: Dual): Generator {
  const [logTheta, power] = [theta.log(), theta.inverse().negated()];
  const constants = [0, logTheta.negated(), theta.plus(1).log().minus(logTheta.times(2))];
  return {
    form: "plain",
    generate(u) {
      const logU = load(u.log);
      const term = expm1(linear(0, theta.negated(), logU));
      return { term, logSlope: linear(logTheta, theta.plus(1).negated(), logU) };
    },
    inverse: (sum, order) => linear(constants[order], lowered(power, order), log1p(sum)),
  };
}

function gumbel(theta: Dual): Generator {
  const [logTheta, power] = [theta.log(), theta.inverse()];
  return {
    form: "log",
    generate(u) {
      const logLog = load(u.logLog);
      const logSlope = linear(logTheta, theta.plus(-1), logLog, -1, load(u.log));
      return { term: linear(0, theta, logLog), logSlope };
    },
    inverse(sum, order) {
      const root = exp(linear(0, power, sum));
      if (order === 0) return linear(0, -1, root);
      const front = linear(logTheta.times(-order), -1, root, lowered(power, order), sum);
      return order === 1 ? front : add(front, log(linear(theta.plus(-1), 1, root)));
    },
  };
}

function bb1(theta: Dual, delta: Dual): Generator {
  const product = theta.times(delta);
  const [logProduct, outer, inner] = [product.log(), theta.inverse().negated(), delta.inverse()];
  return {
    form: "log",
    generate(u) {
      const logU = load(u.log);
      const base = log(expm1(linear(0, theta.negated(), logU)));
      const logSlope = linear(logProduct, delta.plus(-1), base, theta.plus(1).negated(), logU);
      return { term: linear(0, delta, base), logSlope };
    },
    inverse(sum, order) {
      const root = exp(linear(0, inner, sum));
      if (order === 0) return linear(0, outer, log1p(root));
      const [a, b] = [lowered(outer, order), lowered(inner, order)];
      const front = linear(logProduct.times(-order), a, log1p(root), b, sum);
      if (order === 1) return front;
      return add(front, log(linear(product.minus(theta), product.plus(1), root)));
    },
  };
}

function frank(theta: Dual): Generator {
  const logTheta = theta.log();
  return {
    form: "negated",
    offset: theta.negated().log1mExp().negated(),
    generate(u) {
      const exponent = linear(0, theta.negated(), load(u.values));
      const term = log1mExp(exponent);
      return { term, logSlope: linear(logTheta, 1, exponent, -1, term) };
    },
    inverse: (sum, order) =>
      order === 0
        ? log(linear(0, theta.inverse().negated(), log1mExp(sum)))
        : linear(logTheta.negated(), 1, sum, -order, log1mExp(sum)),
  };
}

/** Joe's family and three built on it start from w = 1 − (1 − u)^θ; this gives log w as the term. */
function joeGenerate(theta: Dual, logRest: Column, logScale: Dual | number = 0): Generated {
  const term = log1mExp(linear(0, theta, logRest));
  return { term, logSlope: linear(theta.log().plus(logScale), theta.plus(-1), logRest, -1, term) };
}

/** The derivatives of 1 − (1 − w)^(1/θ) by log w. `bend` is added to the second over the first. */
function joeInverse(theta: Dual, logW: Column, order: Order, bend?: () => Column): Column {
  const [power, logRest] = [theta.inverse(), log1mExp(logW)];
  if (order === 0) return log1mExp(linear(0, power, logRest));
  const first = linear(theta.log().negated(), power.plus(-1), logRest, 1, logW);
  if (order === 1) return first;
  const odds = exp(subtract(logW, logRest));
  return add(first, log(linear(1, power.negated().plus(1), odds, 1, bend?.())));
}

function joe(theta: Dual): Generator {
  return {
    form: "negated",
    generate: (u) => joeGenerate(theta, load(u.flipped.log)),
    inverse: (sum, order) => joeInverse(theta, sum, order),
  };
}

function bb6(theta: Dual, delta: Dual): Generator {
  const [logDelta, power] = [delta.log(), delta.inverse()];
  return {
    form: "log",
    generate(u) {
      const { term, logSlope } = joeGenerate(theta, load(u.flipped.log));
      const base = log(linear(0, -1, term));
      return {
        term: linear(0, delta, base),
        logSlope: linear(logDelta, 1, logSlope, delta.plus(-1), base),
      };
    },
    inverse(sum, order) {
      const bend = (): Column => linear(0, delta.plus(-1), exp(linear(0, power.negated(), sum)));
      const outer = joeInverse(theta, linear(0, -1, exp(linear(0, power, sum))), order, bend);
      return linear(logDelta.times(-order), 1, outer, power.plus(-1).times(order), sum);
    },
  };
}

function bb7(theta: Dual, delta: Dual): Generator {
  const logDelta = delta.log();
  return {
    form: "plain",
    generate(u) {
      const { term, logSlope } = joeGenerate(theta, load(u.flipped.log));
      const exponent = linear(0, delta.negated(), term);
      return { term: expm1(exponent), logSlope: linear(logDelta, 1, logSlope, 1, exponent) };
    },
    inverse(sum, order) {
      const base = log1p(sum);
      const logW = linear(0, delta.inverse().negated(), base);
      const outer = joeInverse(theta, logW, order, () => linear(delta));
      return linear(logDelta.times(-order), 1, outer, -order, base);
    },
  };
}

function bb8(theta: Dual, delta: Dual): Generator {
  const logDelta = delta.log();
  return {
    form: "negated",
    offset: new Dual(1).minus(delta).log().times(theta).log1mExp().negated(),
    generate: (u) =>
      joeGenerate(theta, log1p(linear(0, delta.negated(), load(u.values))), logDelta),
    inverse: (sum, order) => linear(logDelta.negated(), 1, joeInverse(theta, sum, order)),
  };
}

function family(
  generator: (theta: Dual, delta: Dual) => Generator,
  ranges: Family["ranges"],
  start: (odds: number) => number[],
): Family {
  return {
    ranges,
    asymmetric: generator !== frank,
    at: ([theta, delta]) => formulasOf(generator(theta, delta)),
    start: (tau) => start(tau / (1 - tau)),
  };
}

/** The least value of a parameter whose limit at 0 is another family. */
const SMALL = 1e-4;
/** Frank's θ, roughly, from τ / (1 − τ). */
const frankStart = (odds: number): number => 4 * odds + (5 * odds) / (1 + 2 * odds);

/** BB8 tends to Frank's family along a ridge; this is a point well before its end. */
function bb8Start(odds: number): number[] {
  const theta = Math.min(1.5 + 4 * odds, 8);
  return [theta, -Math.expm1(-frankStart(odds) / (theta - 0.5))];
}

// The ranges are those of the vinecopulib library, which the thesis uses.
export const ARCHIMEDEAN = {
  clayton: family(clayton, [[SMALL, 28]], (odds) => [1.3 * odds]),
  gumbel: family(gumbel, [[1, 50]], (odds) => [1 + 0.9 * odds]),
  frank: family(frank, [[SMALL, 35]], (odds) => [frankStart(odds)]),
  joe: family(joe, [[1, 30]], (odds) => [1 + 1.25 * odds]),
  bb1: family(
    bb1,
    [
      [SMALL, 7],
      [1, 7],
    ],
    (odds) => [(0.7 * odds) / (1 + odds), 1 + 0.6 * odds],
  ),
  bb6: family(
    bb6,
    [
      [1, 6],
      [1, 8],
    ],
    (odds) => [1, 1 + 0.9 * odds],
  ),
  bb7: family(
    bb7,
    [
      [1, 6],
      [0.01, 25],
    ],
    (odds) => [1 + 0.9 * odds, odds],
  ),
  bb8: family(
    bb8,
    [
      [1, 8],
      [0.01, 1 - SMALL],
    ],
    bb8Start,
  ),
} as const;
