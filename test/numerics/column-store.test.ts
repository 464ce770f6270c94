import { describe, expect, test } from "vitest";
import { ColumnStore, EXP_LIMIT } from "../../src/numerics/column-store.js";
import { RandomStream } from "../../src/numerics/random.js";

const ROWS = 101;

describe.each([
  ["SIMD", false],
  ["plain code", true],
])("by %s,", (_, plain) => {
  function filledStore() {
    const store = new ColumnStore(ROWS, { x: 3, out: 2 }, plain);
    const random = RandomStream.from("column store");
    const x = [0, 1, 2].map(() => random.normals(ROWS));
    x.forEach((column, j) => void store.column("x", j, ROWS).set(column));
    return { store, x, out: store.column("out", 0, ROWS), random };
  }
  const worstGap = (values, expected) =>
    Math.max(...values.map((value, i) => Math.abs(value - expected(i))));

  test("combinations and sums of squares are right, and the latter keep within their rows", () => {
    const { store, x, out } = filledStore();
    store.factors.set([2, -1, 0.5]);
    store.combine(store.at.x, 3, store.at.out, ROWS);
    const line = (i) => 2 * x[0][i] - x[1][i] + 0.5 * x[2][i];
    expect(worstGap(out, line)).toBe(0);
    store.addSquares(store.at.x + 3, 2, -0.5, 7, store.at.out + 3, store.at.out + 3, 5);
    const added = (i) => (i >= 3 && i < 8 ? 7 - 0.5 * (x[0][i] ** 2 + x[1][i] ** 2) : 0);
    expect(worstGap(out, (i) => line(i) + added(i))).toBeLessThan(1e-14);
  });

  test("exp and log are exact to rounding, and exp is capped", () => {
    const { store, x, out } = filledStore();
    const wide = x[0].map((value, i) => value * 1.07 ** i);
    store.column("x", 0, ROWS).set(wide);
    store.exp(store.at.x, store.at.out, ROWS);
    const capped = wide.map((value) => Math.min(Math.max(value, -EXP_LIMIT), EXP_LIMIT));
    expect(capped).not.toEqual(wide);
    const ratios = out.map((value, i) => value / Math.exp(capped[i]));
    expect(worstGap(ratios, () => 1)).toBeLessThan(1e-15);
    const logs = out.map(Math.log);
    store.log(store.at.out, store.at.out, ROWS);
    expect(
      worstGap(
        out.map((value, i) => value / logs[i]),
        () => 1,
      ),
    ).toBeLessThan(1e-15);
  });

  test("a choice inverts the cumulative softmax, at any level of the scores", () => {
    const { store, x, out, random } = filledStore();
    x.forEach((column, j) => void store.column("x", j, ROWS).set(column.map((v) => v - 1e4)));
    const uniforms = random.uniforms(ROWS);
    out.set(uniforms);
    store.choose(store.at.x, 3, store.at.out, ROWS);
    const expected = uniforms.map((u, i) => {
      const [a, b, c] = x.map((column) => Math.exp(column[i]));
      return +(u * (a + b + c) > a) + +(u * (a + b + c) > a + b);
    });
    expect(out).toEqual(expected);
  });

  test("a tally sums products by group", () => {
    const { store, x, out } = filledStore();
    out.set(out.map((_, i) => i % 2));
    store.tally(store.at.x, 3, store.at.out, store.at.out + store.stride, ROWS);
    const expected = (k) => {
      const [group, a, b] = [Math.floor(k / 9), Math.floor(k / 3) % 3, k % 3];
      return x[a].reduce((sum, v, i) => sum + (i % 2 === group && b <= a ? v * x[b][i] : 0), 0);
    };
    expect(worstGap(store.column("out", 1, 18), expected)).toBeLessThan(1e-13);
  });

  test("stores in use share nothing, and a reused one starts at zero", () => {
    const { store, x } = filledStore();
    const other = new ColumnStore(ROWS, { x: 3 }, plain);
    expect(store.column("x", 0, ROWS)).toEqual(x[0]);
    other.release();
    store.release();
    expect(new ColumnStore(ROWS, { x: 3 }, plain).column("x", 0, ROWS)).toEqual(
      new Float64Array(ROWS),
    );
  });
});
