import { expect, test } from "vitest";
import { convergenceWarnings, rHatOf } from "../../../src/methods/chained/convergence.js";
import { RandomStream } from "../../../src/numerics/random.js";

const random = RandomStream.from("convergence");
const chainsOf = (value) =>
  Array.from({ length: 5 }, (_, chain) =>
    Array.from({ length: 10 }, (_, t) => value(chain, t) + random.normal()),
  );
const warningsOf = (chains) => convergenceWarnings([{ column: "y", statistic: "mean", chains }]);

test("R-hat follows Gelman and Rubin's formula on the second halves", () => {
  // Within-chain variance 2; the means, 2 and 6, have variance 8.
  expect(
    rHatOf([
      [99, 99, 1, 3],
      [0, 0, 5, 7],
    ]),
  ).toBeCloseTo(Math.sqrt((0.5 * 2 + 8) / 2), 12);
});

test("R-hat is 1 where nothing varies, and undefined for one chain", () => {
  expect(
    rHatOf([
      [4, 4, 4],
      [4, 4, 4],
    ]),
  ).toBe(1);
  expect(rHatOf([[1, 2, 3, 4]])).toBeNaN();
});

test("chains that disagree, or that drift together, are reported", () => {
  expect(warningsOf(chainsOf((chain) => 5 * chain))[0].message).toMatch(/disagree/);
  expect(warningsOf(chainsOf((_, t) => 2 * t))[0].message).toMatch(/drifting/);
});

test("settled chains raise an alarm less than once in a hundred runs", () => {
  const alarms = Array.from({ length: 1000 }, () => warningsOf(chainsOf(() => 0))).flat();
  expect(alarms.length).toBeLessThan(10);
});
