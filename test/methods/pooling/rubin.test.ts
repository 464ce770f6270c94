import { describe, expect, test } from "vitest";
import { completeDataset, estimate, pool } from "../../../src/index.js";
import { expectSame, stored, storedImputations } from "./stored-imputations.js";

const imputed = await storedImputations();
const rowsOf = (table) =>
  table.term.map((_, k) =>
    Object.fromEntries(Object.entries(table).map(([key, values]) => [key, values[k]])),
  );

function expectTable(estimates, table) {
  const rows = Array.isArray(table.term) ? rowsOf(table) : [table];
  expect(estimates).toHaveLength(rows.length);
  rows.forEach(({ term, ...numbers }, k) => {
    if (rows.length > 1) expect(estimates[k].term).toBe(term);
    expectSame(estimates[k], numbers);
  });
}

describe("Rubin's rules", () => {
  test.each(Object.keys(stored.pooled))("%s equals mice's to 1e-8", async (estimand) => {
    expectTable((await estimate(imputed, { estimand })).estimates, stored.pooled[estimand]);
  });

  test("with no between-variance they reach the limit, which mice's floor on lambda misses", async () => {
    const [ours] = (await estimate(imputed, { estimand: "mean(x)" })).estimates;
    const { estimate: value, se, df } = stored.noBetween;
    const limit = (89 * 90) / 92;
    expectSame(ours, { estimate: value, se, df: limit, fmi: 2 / (limit + 3) });
    const floor = 1e-4;
    expectSame({ df: 1 / (floor ** 2 / 5 + 1 / (limit * (1 - floor))) }, { df });
  });
});

describe("pool", () => {
  const analyses = stored.analyses.map(rowsOf);

  test("equals mice's to 1e-8, at finite and infinite complete-data degrees of freedom", () => {
    expectTable(pool(analyses, { df: 85 }).estimates, stored.pooled["lm(y ~ x + z + g)"]);
    expectTable(pool(analyses).estimates, stored.infinite);
    expectTable(pool(analyses, { df: Infinity }).estimates, stored.infinite);
  });

  test("matches terms by name, whatever their order", () => {
    const shuffled = analyses.map((terms, index) => (index % 2 ? terms.toReversed() : terms));
    expectTable(pool(shuffled).estimates, stored.infinite);
  });

  test("takes the estimates of complete-data analyses as they come", async () => {
    const estimand = "lm(y ~ x + z + g)";
    const results = await Promise.all(
      stored.completed.map((_, index) =>
        estimate(completeDataset(imputed, index), { estimand, method: "complete-case" }),
      ),
    );
    const { estimates } = pool(
      results.map((result) => result.estimates),
      { df: 85 },
    );
    expectTable(estimates, stored.pooled[estimand]);
  });

  test("gives a normal interval when nothing varies and the sample is large", () => {
    const same = { estimate: 1, se: 0.5 };
    const [result] = pool([same, same, same], { level: 0.9 }).estimates;
    expect(result).toMatchObject({ df: Infinity, fmi: 0 });
    expectSame(result, { se: 0.5, upper: 1 + 0.5 * 1.6448536269514722 });
  });

  const one = { estimate: 1, se: 1 };
  test.each([
    [[one], {}, /at least two/],
    [[one, { estimate: 2 }], {}, /analysis 2.*variance and se/],
    [[one, { ...one, variance: 1 }], {}, /exactly one/],
    [[one, { estimate: Number.NaN, se: 1 }], {}, /analysis 2 of pool, estimate/],
    [[one, { estimate: 1, variance: -1 }], {}, /analysis 2 of pool, variance/],
    [[one, [one, one]], {}, /appears twice/],
    [[one, [one, { ...one, term: "b" }]], {}, /analysis 1.*lacks "b"/],
    [[one, one], { df: 0 }, /option df/],
  ])("refuses %j with %j", (given, options, message) => {
    expect(() => pool(given, options)).toThrow(message);
  });
});
