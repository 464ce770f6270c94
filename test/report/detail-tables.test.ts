import { expect, test } from "vitest";
import { detailTables } from "../../src/report/detail-tables.js";

const texts = ({ rows }) =>
  rows.map(({ labels, cells }) => [...labels, ...cells.map(({ text }) => text)]);

test("weights and chains each get a table, and other details none", () => {
  const weights = { effectiveSize: 81.25, smallest: 1.1, largest: 12 };
  const tables = detailTables({
    weights,
    rHat: { x: 1.0042 },
    effectiveDraws: { x: 912.4 },
    traces: [],
  });
  expect(tables.map(texts)).toEqual([
    [["weights", "81.25", "1.100", "12.00"]],
    [["x", "1.004", "912"]],
  ]);
  expect(detailTables({ weights: [1, 2], balance: "good", rHat: {} })).toEqual([]);
});

test("a long table of balance shows the worst covariates, and says so", () => {
  const balance = Array.from({ length: 40 }, (_, j) => ({
    covariate: `x${j}`,
    sample: 0,
    respondents: 1,
    weighted: 0,
    before: 1,
    after: -j / 100,
  }));
  const [table] = detailTables({ balance });
  expect(texts(table)[0]).toEqual(["x39", "0", "1.000", "0", "1.000", "-0.390"]);
  expect(table.notes).toContain("The worst 15 of 40 are shown.");
});

test("a high R-hat from an imputation's short chains is said to be noisy", () => {
  const notesOf = (details) => detailTables(details)[0].notes.join(" ");
  expect(notesOf({ rHat: { x: 1.4 } })).toContain("noisy");
  expect(notesOf({ rHat: { x: 1.02 } })).toBe("");
  expect(notesOf({ rHat: { x: 1.4 }, effectiveDraws: { x: 30 } })).toBe("");
});
