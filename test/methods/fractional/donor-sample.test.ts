import { expect, test } from "vitest";
import { sampleDonors } from "../../../src/methods/fractional/donor-sample.js";
import { RandomStream } from "../../../src/numerics/random.js";

const random = RandomStream.from("donors");

test("donors are spaced evenly along the odd ranks upwards and the even ranks downwards", () => {
  const { donors } = sampleDonors([0, 1, 2, 3, 4, 5], new Float64Array(6).fill(1), 2, 3, random);
  expect([donors.slice(0, 3).join(), donors.slice(3).join()].sort()).toEqual(["0,4,3", "2,5,1"]);
});

test("each donor's total fraction is within one draw of its share of the weight", () => {
  const weights = Float64Array.of(1, 2, 30, 4, 5, 6, 2);
  const { donors, start, offsets } = sampleDonors([0, 1, 2, 3, 4, 5, 6], weights, 11, 4, random);
  weights.forEach((weight, row) => {
    const given = start.reduce((total, fraction, e) => total + fraction * +(donors[e] === row), 0);
    expect(Math.abs(given - (11 * weight) / 50)).toBeLessThan(1 / 4);
  });
  expect([...donors.slice(0, offsets[1])].filter((row) => row === 2)).toHaveLength(1);
});
