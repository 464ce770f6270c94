import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as distributions from "../../src/numerics/distributions.js";
import * as normal from "../../src/numerics/normal.js";
import * as special from "../../src/numerics/special.js";

const R = JSON.parse(
  readFileSync(new URL("../fixtures/distributions.json", import.meta.url), "utf8"),
);
const functions = { ...distributions, ...normal, ...special };

/** Past a million degrees of freedom, rounding in the argument alone costs digits in the tails. */
function tolerance(name, given) {
  if (Object.hasOwn(normal, name) || name.startsWith("log")) return 1e-12;
  return given.slice(1).some((x) => x >= 1e6 && x < Infinity) ? 1e-7 : 1e-10;
}

test.each(Object.keys(R))("%s agrees with R in relative terms, far tails included", (name) => {
  const wrong = R[name].flatMap((line) => {
    const given = line.split(" ").map(Number);
    const expected = given.pop();
    const flagged = ["pgamma", "pchisq", "pbeta", "pf"].includes(name);
    const ours = functions[name](...(flagged ? given.with(-1, given.at(-1) === 1) : given));
    const allowed = tolerance(name, given) * Math.abs(expected) + 1e-305;
    const close = Number.isFinite(expected) && Math.abs(ours - expected) <= allowed;
    return ours === expected || close ? [] : `${line}, not ${ours}`;
  });
  expect(wrong).toEqual([]);
});

test("an impossible parameter gives NaN, never a probability", () => {
  const { pt, qt, pf, pgamma, qgamma, pbeta } = distributions;
  for (const bad of [Number.NaN, -1, 0]) {
    const values = [pt(1, bad), pt(Infinity, bad), qt(0.1, bad), pf(0, bad, 1), pf(1, 1, bad)];
    values.push(pgamma(0, bad), qgamma(0.1, bad), pbeta(1, bad, 1));
    expect(values.filter((x) => !Number.isNaN(x))).toEqual([]);
  }
  expect([normal.qnorm(1.1), qt(-0.1, 3), pt(Number.NaN, 3)].every(Number.isNaN)).toBe(true);
});

test("the logistic helpers keep their digits at both ends", () => {
  expect(special.logit(special.expit(-700))).toBeCloseTo(-700, 10);
  expect([special.log1pExp(1000), special.log1pExp(-50)]).toEqual([1000, Math.exp(-50)]);
});
