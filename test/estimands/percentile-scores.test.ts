import { expect, test } from "vitest";
import { itemScores, scoreImputations } from "../../src/estimands/percentile-scores.js";
import { Dataset, impute, percentileScores } from "../../src/index.js";
import { COMPLETE, INCOMPLETE } from "../models/vine/worked-example.js";

const firms = ([y1, y2, y3]) =>
  new Dataset([
    { name: "y1", type: "continuous", values: y1 },
    { name: "y2", type: "continuous", values: y2 },
    { name: "y3", type: "binary", levels: [false, true], values: y3 },
  ]);
const POLARITIES = { higher: ["y1", "y3"], lower: ["y2"] };
const printed = (values) => [...values].map((x) => x.toFixed(4)).join(" ");

test("with gaps, the points and scores are those of figure 6.3", () => {
  const data = firms(INCOMPLETE);
  expect(printed(itemScores(data, "y2", -1).slice(0, 5))).toBe(
    "0.1250 0.7917 0.8750 0.0000 0.2917",
  );
  expect(printed(itemScores(data, "y3", 1).slice(6, 11))).toBe(
    "0.7667 0.7667 0.0000 0.7667 0.0000",
  );
  expect(printed(percentileScores(data, POLARITIES).scores)).toBe(
    "0.8333 0.4000 0.2333 0.9000 0.0333 0.9667 0.7667 0.5667 0.1000 0.6333 0.1667 0.5000 0.7000 0.4000 0.3000",
  );
});

test("without gaps, the scores are those of figure 6.4", () => {
  expect(printed(percentileScores(firms(COMPLETE), POLARITIES).scores)).toBe(
    "0.6667 0.3667 0.2000 0.9000 0.0333 0.9667 0.6667 0.7667 0.8333 0.5000 0.1000 0.3667 0.5667 0.3667 0.2000",
  );
});

test("where false is the better level, a gap counts with true", () => {
  expect(printed(itemScores(firms(INCOMPLETE), "y3", -1).slice(7, 11))).toBe(
    "0.0000 0.0000 0.0000 0.8000",
  );
});

test("the final score ranks the sum of a row's scores over the imputations", () => {
  const original = new Dataset([
    { name: "x", type: "continuous", values: Float64Array.of(1, 2, NaN) },
  ]);
  const columns = [
    { name: "x", rows: Int32Array.of(2), draws: [Float64Array.of(0), Float64Array.of(9)] },
  ];
  const { scores, draws } = scoreImputations({ original, m: 2, columns }, { higher: ["x"] });
  expect(draws.map(printed)).toEqual(["0.5000 0.8333 0.1667", "0.1667 0.5000 0.8333"]);
  expect(printed(scores)).toBe("0.1667 0.8333 0.5000");
});

test("it takes what impute returns, and refuses what it cannot rank", async () => {
  const data = firms(INCOMPLETE);
  expect(
    percentileScores(await impute(data, { method: "hot-deck" }), POLARITIES).draws.length,
  ).toBeGreaterThan(0);
  expect(() => percentileScores(data, {})).toThrow("no column");
  expect(() => percentileScores(data, { higher: ["y1"], lower: ["y1"] })).toThrow("named twice");
  expect(() => percentileScores(data, { best: ["y1"] })).toThrow("best");
  expect(() => percentileScores({ c: ["a", "b", "c", "a", "b", "c"] }, { higher: ["c"] })).toThrow(
    "no order",
  );
});
