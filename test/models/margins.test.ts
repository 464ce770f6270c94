import { describe, expect, it } from "vitest";
import {
  cutPoints,
  empiricalMargin,
  interpolatedValueAt,
  levelAt,
  normalScores,
  observedValueAt,
} from "../../src/models/margins.js";
import { qnorm } from "../../src/numerics/normal.js";

const values = Float64Array.of(7, Number.NaN, 1, 3, 3, 10, Number.NaN);
const margin = empiricalMargin(values);

describe("empirical margins", () => {
  it("score tied values at their middle rank, and keep missing ones missing", () => {
    const ranks = [4, Number.NaN, 1, 2.5, 2.5, 5, Number.NaN];
    expect([...normalScores(values)]).toEqual(ranks.map((rank) => qnorm(rank / 6)));
  });

  it("lead back from each score to its value", () => {
    const scores = normalScores(values);
    expect(scores.map((z) => observedValueAt(margin, z))).toEqual(values);
    for (const row of margin.rows) {
      expect(interpolatedValueAt(margin, scores[row])).toBeCloseTo(values[row], 12);
    }
  });

  it("give each observed value an equal share, and stay within their range", () => {
    const at = [0.19, 0.21, 0.59, 0.61, 0.81].map((p) => observedValueAt(margin, qnorm(p)));
    expect(at).toEqual([1, 3, 3, 7, 10]);
    expect([-50, 50].map((z) => observedValueAt(margin, z))).toEqual([1, 10]);
    expect([-50, 50].map((z) => interpolatedValueAt(margin, z))).toEqual([1, 10]);
    expect(interpolatedValueAt(margin, qnorm(3.5 / 6))).toBeCloseTo(5, 12);
  });

  it("have nothing to give for a column with no observed value", () => {
    const empty = Float64Array.of(Number.NaN);
    expect(normalScores(empty)).toEqual(empty);
    expect(observedValueAt(empiricalMargin(empty), 0)).toBeNaN();
  });

  it("cut at the observed shares, and never give a level that nobody has", () => {
    const cuts = cutPoints(Float64Array.of(1, 3, 3, Number.NaN, 3), 5);
    expect([...cuts]).toEqual([-Infinity, -Infinity, qnorm(0.25), qnorm(0.25), Infinity, Infinity]);
    expect([-99, qnorm(0.25), -0.6, 99].map((z) => levelAt(cuts, z))).toEqual([1, 1, 3, 3]);
  });
});
