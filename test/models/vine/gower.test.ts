import { expect, test } from "vitest";
import { gowerDistances, gowerNeighbours, gowerWeight } from "../../../src/models/vine/gower.js";
import { INCOMPLETE } from "./worked-example.js";

const [y1, y2, y3] = INCOMPLETE.map((values) => ({ values, nominal: false }));
const column = (values, nominal = false) => ({ values: Float64Array.from(values), nominal });

test("the weights and distances are those of example 4.3.2", () => {
  expect([y1, y2, y3].map((other) => gowerWeight(y2, other).toFixed(2))).toEqual([
    "0.73",
    "1.00",
    "0.69",
  ]);
  const distances = gowerDistances([y1, y2, y3], [0.73, 1, 0.69], 15)(3);
  const printed = [
    0.0935, 0.855, 0.9774, 0.8888, 0.1821, 0.05, 0.2562, 0.9404, 0.6938, 0.2949, 0.3824, 1,
  ];
  [1, 2, 3, 5, 6, 7, 10, 11, 12, 13, 14, 15].forEach((row, k) => {
    expect(Math.abs(distances[row - 1] - printed[k])).toBeLessThan(0.0005);
  });
});

test("the five sets of neighbours are those of example 4.3.2", () => {
  const pools = (target, others) =>
    gowerNeighbours(target, others, 5).map((rows) => rows.map((row) => target.values[row]));
  expect(pools(y2, [y1, y3])).toEqual([
    [7.58, 5.41, 7.66, 6.93, 6.46],
    [7.58, 5.41, 6.93, 6.46, 6.44],
    [7.58, 5.41, 6.93, 6.14, 6.44],
  ]);
  expect(pools(y3, [y1, y2])).toEqual([
    [1, 1, 1, 1, 0],
    [1, 1, 1, 0, 1],
  ]);
});

test("ties with the last neighbour stay, and a row that shares no column has every donor", () => {
  const [target, x] = [column([1, 2, 3, 4, NaN, NaN]), column([0, 1, 3, 9, 2, NaN])];
  expect(gowerNeighbours(target, [x], 1)).toEqual([
    [1, 2],
    [0, 1, 2, 3],
  ]);
});

test("all other levels of a nominal column are equally far", () => {
  const [target, x] = [column([1, 9, 2, 8, NaN]), column([0, 1, 2, 1, 0], true)];
  expect(gowerNeighbours(target, [x], 2)).toEqual([[0, 1, 2, 3]]);
  expect(gowerNeighbours(target, [x], 1)).toEqual([[0]]);
});
