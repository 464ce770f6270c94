// The Gaussian and t copulas. The first is the second with infinite degrees of freedom.
import { dnorm, pnorm } from "../normal.js";
import { logGamma } from "../special.js";
import { add, type Column, exp, linear, load, log1p, mapped, timesData } from "./columns.js";
import { Dual } from "./dual.js";
import { ellipticalCdf } from "./elliptical-cdf.js";
import type { Family, Formulas } from "./family.js";
import { fillStudent } from "./student.js";
import type { Uniforms } from "./uniforms.js";

interface Scored {
  readonly u: Uniforms;
  readonly score: Column;
}

function distribution(x: Column, df: number): Column {
  return mapped(x, (at, cdf, density) => {
    if (df < Infinity) return fillStudent(at, df, cdf, density);
    for (let i = 0; i < at.length; i++) {
      cdf[i] = pnorm(at[i]);
      density[i] = dnorm(at[i]);
    }
  });
}

function formulasOf(rho: Dual, df: number): Formulas<Scored> {
  const rest = new Dual(1).minus(rho.times(rho));
  const precision = rest.inverse();
  const square = ({ score }: Scored): Column => timesData(score, score);
  const logKernel = (v: Scored): Column => log1p(linear(0, 1 / df, square(v)));
  /** x times the t's conditional scale given v, over √(1 − ρ²), to the power `power`. */
  const scaled = (x: Column, v: Scored, power: number): Column => {
    if (df === Infinity) return x;
    const logScale = linear((power / 2) * Math.log(df / (df + 1)), power / 2, logKernel(v));
    return timesData(x, exp(logScale));
  };
  return {
    argument: (u) => ({ u, score: load(u.scores(df)) }),
    logDensity(a, b) {
      const [squares, product] = [add(square(a), square(b)), timesData(a.score, b.score)];
      const [front, slope] = [rest.log().times(-0.5), rho.times(precision)];
      if (df === Infinity)
        return linear(front, rho.times(slope).times(-0.5), squares, slope, product);
      const joint = log1p(
        linear(0, precision.times(1 / df), squares, slope.times(-2 / df), product),
      );
      const constant = Math.log(df / 2) + 2 * (logGamma(df / 2) - logGamma((df + 1) / 2));
      const margins = add(logKernel(a), logKernel(b));
      return linear(front.plus(constant), -(df + 2) / 2, joint, (df + 1) / 2, margins);
    },
    conditional(u, v) {
      const root = precision.sqrt();
      const residual = linear(0, root, u.score, rho.times(root).negated(), v.score);
      return distribution(scaled(residual, v, -1), df + 1);
    },
    quantile(p, v) {
      const residual = scaled(load(p.scores(df + 1)), v, 1);
      return distribution(linear(0, rest.sqrt(), residual, rho, v.score), df);
    },
    cdf: (a, b) =>
      mapped(linear(rho), (_, cdf, slope, from) =>
        ellipticalCdf(rho.value, df, [a.u, b.u], from, cdf, slope),
      ),
    tau: () => (2 / Math.PI) * Math.asin(rho.value),
  };
}

const MOST_CORRELATION = 0.9999;

function family(heavy: boolean): Family {
  return {
    ranges: [[-MOST_CORRELATION, MOST_CORRELATION]],
    asymmetric: false,
    at: ([rho], df) => formulasOf(rho, heavy ? df : Infinity),
    start: (tau) => [Math.sin((Math.PI / 2) * tau)],
  };
}

export const ELLIPTICAL = { gaussian: family(false), t: family(true) } as const;
