import { expect, test, vi } from "vitest";
import { completeDataset, dataset, impute, imputeNew } from "../../src/index.js";
import { chained, completed, drawsOf, simulator } from "../methods/chained/simulate.js";

const { each, noise, lose, random } = simulator(300, "new rows");
const x = noise();
const colour = Array.from(x, (_, i) => ["blue", "green", "red"][i % 3]);
const y = lose(
  each((i) => 2 * x[i] + 10 * (i % 3) + 0.1 * random.normal()),
  0.3,
);
const training = dataset({ x, colour, y });
const imputed = await chained(training, { imputer: "normal" });

test("one new row is imputed from the fitted models, whichever column it lacks", async () => {
  const fill = async (row) => completeDataset(await imputeNew(imputed, [row]), 4).toRows()[0];
  expect((await fill({ y: null, colour: "Red", x: 1 })).y).toBeCloseTo(22, 0);
  expect((await fill({ y: 11, colour: "green", x: null })).x).toBeCloseTo(0.5, 0);
  expect((await fill({ y: 20, colour: null, x: 0 })).colour).toBe("red");
});

test("the models do not learn from the new rows", async () => {
  const rows = (value) => [
    { x: 0, colour: "blue", y: null },
    ...new Array(500).fill({ x: 0.5, colour: "blue", y: value }),
  ];
  const [usual, absurd] = [await imputeNew(imputed, rows(1)), await imputeNew(imputed, rows(1e6))];
  expect(drawsOf(absurd, "y")).toEqual(drawsOf(usual, "y"));
});

test("donors come from the original rows, and the seed decides which", async () => {
  const matched = await chained(training);
  const rows = [
    { x: 0, colour: "red", y: null },
    { x: 0, colour: "red", y: 20.0001 },
  ];
  const draws = async (seed) => drawsOf(await imputeNew(matched, rows, { seed }), "y");
  expect((await draws(1)).every((value) => y.includes(value))).toBe(true);
  expect(await draws(1)).toEqual(await draws(1));
  expect(await draws(2)).not.toEqual(await draws(1));
});

test("passive columns and bounds carry over, and other columns pass through", async () => {
  const fitted = await chained(training, {
    passive: { double: "2 * y" },
    bounds: { y: [null, 5] },
  });
  const result = await imputeNew(fitted, [{ x: 0, colour: "red", y: null, extra: null }]);
  expect(completed(result)).toMatchObject({ y: Float64Array.of(5), double: Float64Array.of(10) });
  expect(result.diagnostics).toContainEqual(
    expect.objectContaining({ code: "not-imputed", column: "extra" }),
  );
});

test.each([
  [{ x: 0, y: null }, /"colour" of the new rows: It is absent/],
  [{ x: 0, colour: "mauve", y: null }, /"mauve", a level that the imputer has not seen/],
  [{ x: "tall", colour: "red", y: null }, /"x" of the new rows: Row 1 holds "tall"/],
])("the row %j is refused by column", async (row, message) => {
  await expect(imputeNew(imputed, [row])).rejects.toThrow(message);
});

test("only a result of chained can be applied", async () => {
  for (const other of [
    await impute(training, { method: "propensity" }),
    await imputeNew(imputed, training),
    training,
  ]) {
    await expect(imputeNew(other, training)).rejects.toThrow(
      /not the result of impute with the method chained/,
    );
  }
});

test("a column that no new row has raises no warning", async () => {
  const emitted = vi.spyOn(process, "emitWarning");
  await imputeNew(imputed, [{ x: 0, colour: "red", y: null }]);
  expect(emitted).not.toHaveBeenCalled();
  emitted.mockRestore();
});
