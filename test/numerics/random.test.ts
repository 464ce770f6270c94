import { expect, test } from "vitest";
import { pchisq } from "../../src/numerics/distributions.js";
import { RandomStream } from "../../src/numerics/random.js";
import { drawGamma, drawResample } from "../../src/numerics/samplers.js";

test("streams keep the values that stored results depend on", () => {
  const random = RandomStream.from(2026, "data", 1);
  expect([...random.key, random.uniform(), random.index(1000)]).toMatchInlineSnapshot(`
    [
      -1678724760,
      119642350,
      -1914636275,
      -2082361273,
      0.4115546115322254,
      793,
    ]
  `);
  expect(
    [random.normal(), drawGamma(random, 2.5)].map((x) => x.toFixed(12)),
  ).toMatchInlineSnapshot(`
    [
      "-0.206332028319",
      "1.540747619390",
    ]
  `);
});

test("a child depends on the key alone, and a key rebuilds its stream", () => {
  const used = RandomStream.from(1);
  const draws = used.uniforms(5);
  expect(used.child("a", 2).uniform()).toBe(RandomStream.from(1, "a").child(2).uniform());
  expect(new RandomStream(used.key).uniforms(5)).toEqual(draws);
  expect(RandomStream.from(1).normals(3)[0]).toBe(RandomStream.from(1).normal());
});

test("keys that join to the same text differ", () => {
  const keys = [["ab", "c"], ["a", "bc"], ["abc"], ["abc", ""], ["c", "ab"]];
  expect(new Set(keys.map((key) => RandomStream.from(...key).uniform())).size).toBe(keys.length);
});

function uniformityOfPairs(draws) {
  const counts = new Array(64).fill(0);
  for (let i = 0; i < draws.length; i += 2)
    counts[8 * Math.floor(8 * draws[i]) + Math.floor(8 * draws[i + 1])]++;
  const expected = draws.length / 128;
  return pchisq(
    counts.reduce((total, count) => total + (count - expected) ** 2 / expected, 0),
    63,
    true,
  );
}

test("the first draws of neighbouring keys are distinct and jointly uniform", () => {
  const starts = Array.from({ length: 4000 }, (_, k) =>
    RandomStream.from(7, `rep-${k}`).uniforms(2),
  );
  const firsts = starts.map(([first]) => first);
  expect(new Set(firsts).size).toBe(4000);
  expect(uniformityOfPairs(firsts)).toBeGreaterThan(1e-3);
  expect(uniformityOfPairs(starts.flatMap((pair) => [...pair]))).toBeGreaterThan(1e-3);
});

test("a resample leaves out a share 1/e of the rows", () => {
  const rows = new Set(drawResample(RandomStream.from(3), 10_000));
  expect(Math.abs(1 - rows.size / 10_000 - 1 / Math.E)).toBeLessThan(4 * 0.0031);
});

test("coarse uniforms are the midpoints of 2³² equal cells, and fill the interval evenly", () => {
  const draws = new Float64Array(10_000);
  RandomStream.from("coarse").fillCoarse(draws);
  expect(draws.every((u) => u > 0 && u < 1 && (u * 2 ** 32) % 1 === 0.5)).toBe(true);
  const counts = new Float64Array(10);
  for (const u of draws) counts[Math.floor(10 * u)]++;
  const statistic = counts.reduce((total, count) => total + (count - 1000) ** 2 / 1000, 0);
  expect(pchisq(statistic, 9, true)).toBeGreaterThan(1e-3);
});
