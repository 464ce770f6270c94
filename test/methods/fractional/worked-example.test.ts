// Section 5 of Fuller and Kim (2005). The fixtures hold its printed tables.
import { expect, test } from "vitest";
import { estimate, impute, longFormat, readData } from "../../../src/index.js";
import { DonorCell } from "../../../src/methods/fractional/donor-cell.js";

const read = (name) => readData(`test/fixtures/fuller-kim-2005/example-${name}.csv`);
const data = await read("5-1-data");
const fractional = await read("5-2-fractional-weights");
const [table2, table3, table4, table5] = [
  fractional,
  await read("5-3-replicate-y-means"),
  await read("5-4-replicate-x-fractions"),
  await read("5-5-replicate-weights"),
].map((table) => table.toRows());
const method = { use: "fractional-hot-deck", cells: { x: "cell_x", y: "cell_y" }, donors: 3 };
const meanOfY = async (options) =>
  (await estimate(data, { estimand: "mean(y)", method: { ...method, ...options } })).estimates[0];
const weighted = (rows, weights, keep, value) => {
  const total = (of) => rows.reduce((sum, row, i) => sum + keep(row) * weights[i] * of(row), 0);
  return total(value) / total(() => 1);
};

// The paper prints 3.078, from replicates 3 and 5 of Table 5.5 with observation 10 left unadjusted.
test.each([3, "all"])(
  "with %s donors the mean is 8.4833 and its jackknife variance 3.17358",
  async (donors) => {
    const { estimate, se } = await meanOfY({ donors, negative_fractions: true });
    expect(estimate).toBeCloseTo((6 * 11.25 + 4 * (13 / 3)) / 10, 10);
    expect(se ** 2).toBeCloseTo(3.17358, 5);
  },
);

test("the two-phase variance is the formula's 3.04178, printed as 3.043", async () => {
  const { se } = await meanOfY({ donors: "all", columns: "y", variance: "two-phase" });
  expect(se ** 2).toBeCloseTo(3.04178, 5);
});

test("the printed replicate weights give the printed 3.078", async () => {
  const replicates = Array.from({ length: 10 }, (_, k) => ({
    name: `r${k + 1}`,
    type: "continuous",
    values: Float64Array.from(
      table5.filter((row) => row.replicate === k + 1),
      (row) => row.weight,
    ),
  }));
  const design = { weights: "weight", replicate_weights: "r", replicate_scale: 0.9 };
  const settings = { estimand: "mean(y)", method: "complete-case", design };
  const { estimates } = await estimate(fractional.withColumns(replicates), settings);
  expect(Math.abs(estimates[0].se ** 2 - 3.078)).toBeLessThan(0.001);
});

test("in every replicate, the imputed values have the means of Table 5.3 and the shares of Table 5.4", async () => {
  const imputed = await impute(data, { method: { ...method, negative_fractions: true } });
  const rows = longFormat(imputed).toRows();
  const { weightsAt, scale } = imputed.fractional.replicates;
  expect(scale).toBeCloseTo(0.9, 14);
  for (const { cell_y, replicate, value } of table3) {
    const ours = weighted(
      rows,
      weightsAt(replicate - 1),
      (row) => row.cell_y === cell_y,
      (row) => row.y,
    );
    expect(Math.abs(ours - value)).toBeLessThan(0.005);
  }
  for (const { cell_x, x, replicate, value } of table4) {
    const ours = weighted(
      rows,
      weightsAt(replicate - 1),
      (row) => row.cell_x === cell_x,
      (row) => +(row.x === x),
    );
    expect(Math.abs(ours - value)).toBeLessThan(0.005);
  }
});

test("observation 3 gets every donor of its cell and observation 4 every category, as in Table 5.2", async () => {
  const rows = longFormat(await impute(data, { method })).toRows();
  for (const { obs, x, y, weight } of table2.filter(({ obs }) => obs === 3 || obs === 4)) {
    const ours = rows.find((row) => row.obs === obs && row.x === x && row.y === y);
    expect(ours[".weight"]).toBeCloseTo(weight, 3);
  }
});

/** The first cell of y with the paper's donors; observation 10 is two half-weight recipients, one for each x. */
function printedCell(replicate) {
  const column = {
    name: "y",
    type: "continuous",
    values: Float64Array.of(7, 9, 14, 15, NaN, NaN, NaN),
  };
  const observations = [1, 8, 4, 6, 2, 10, 10];
  const item = { column, respondents: [0, 1, 2, 3], recipients: [4, 5, 6] };
  const group = {
    items: [item],
    recipients: item.recipients,
    offsets: Int32Array.of(0, 3, 5, 7),
    donors: Int32Array.of(0, 3, 1, 1, 2, 0, 3),
    start: Float64Array.of(1 / 3, 1 / 3, 1 / 3, 0.5, 0.5, 0.5, 0.5),
    fractions: new Float64Array(7),
  };
  const full = Float64Array.of(1, 1, 1, 1, 1, 0.5, 0.5);
  const weights = replicate
    ? full.map((w, i) => (observations[i] === replicate ? 0 : w / 0.9))
    : full;
  const settings = { bins: 1, negative_fractions: true, replicate_start: "unchanged" };
  new DonorCell("", [item], [group], full, settings).reweigh(weights, () => weights);
  return [4, 4, 4, 5, 5, 6, 6].map((row, e) => weights[row] * group.fractions[e]);
}
const farthest = (ours, printed) => Math.max(...ours.map((w, i) => Math.abs(w - printed[i])));
const adjusted = (rows) =>
  rows.filter(({ obs }) => obs === 2 || obs === 10).map((row) => row.weight);

test("the regression adjustment gives the weights of Table 5.2", () => {
  expect(farthest(printedCell(), adjusted(table2))).toBeLessThan(0.00025);
});

test.each([1, 2, 4, 10])("it gives replicate %i of Table 5.5", (k) => {
  expect(
    farthest(printedCell(k), adjusted(table5.filter((row) => row.replicate === k))),
  ).toBeLessThan(0.001);
});

test.each([3, 5])(
  "replicate %i leaves the cell's fractions as they were, though the table prints 0.2778",
  (k) => {
    expect(
      farthest(printedCell(k), [0.3206, 0.44, 0.3505, 0.2497, 0.3058, 0.2329, 0.3227]),
    ).toBeLessThan(0.0003);
  },
);
