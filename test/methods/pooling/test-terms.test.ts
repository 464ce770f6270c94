import { describe, expect, test } from "vitest";
import { completeDataset, estimate, testTerms } from "../../../src/index.js";
import { expectSame, stored, storedImputations } from "./stored-imputations.js";

const imputed = await storedImputations();
const three = await storedImputations(stored.completed.slice(0, 3));
const linear = { model: "lm(y ~ x + z + g)", against: "lm(y ~ x)" };
const small = { model: "lm(y ~ x + g)", against: "lm(y ~ x)" };
const logistic = { model: "logistic(d ~ x + g)", against: "logistic(d ~ x)" };

describe("testTerms", () => {
  test.each([
    ["lmD1", "mice's", imputed, linear],
    ["logisticD1", "mice's", imputed, logistic],
    ["lmD1Large", "mitml's", imputed, { ...linear, df: Infinity }],
    ["lmD1Few", "mitml's", three, { ...small, df: Infinity }],
    ["lmD3", "mitml's", imputed, { ...linear, test: "D3" }],
    ["lmD3Few", "mitml's", three, { ...small, test: "D3" }],
    ["logisticD3", "the published formula on R's fits", imputed, { ...logistic, test: "D3" }],
  ])("%s equals %s to 1e-8", (name, _, data, options) => {
    expectSame(testTerms(data, options), stored.tests[name]);
  });

  test("D1 of one term with few imputations is the pooled t test", async () => {
    const result = testTerms(three, { model: "lm(y ~ x + z)", against: "lm(y ~ x)" });
    const [t] = (await estimate(three, { estimand: "lm(y ~ x + z).z" })).estimates;
    expectSame(result, { statistic: (t.estimate / t.se) ** 2, df2: t.df, pValue: t.pValue });
    expect(result.terms).toEqual(["z"]);
    expect(result.diagnostics).toMatchObject([{ code: "approximate-df" }]);
  });

  test("on identical imputations D3 is the ordinary likelihood ratio", async () => {
    const same = await storedImputations(Array(4).fill(stored.completed[0]));
    const options = { estimand: "cor(x, y)", method: "complete-case" };
    const [{ estimate: r }] = (await estimate(completeDataset(same, 0), options)).estimates;
    const result = testTerms(same, { model: "lm(y ~ x)", test: "D3" });
    expectSame(result, { statistic: -90 * Math.log(1 - r * r), df: 1 });
    expect(result).toMatchObject({ against: "lm(y ~ 1)", riv: 0, df2: Infinity, diagnostics: [] });
  });

  test("a dot, a repeated column and a condition that every row meets change nothing", () => {
    const { statistic } = stored.tests.lmD3;
    for (const [model, against] of [
      ["lm(y ~ . - d)", "lm(y ~ x)"],
      ["lm(y ~ x + I(2 * x) + z + g)", "lm(y ~ x)"],
      ["lm(y ~ x + z + g, where = x < 99)", "lm(y ~ x, where = x < 99)"],
    ]) {
      expectSame(testTerms(imputed, { model, against, test: "D3" }), { statistic });
    }
  });

  test.each([
    [{ model: "lm(y ~ x)", against: "lm(y ~ z)" }, /It has z/],
    [{ model: "lm(y ~ x)", against: "lm(y ~ x)" }, /same terms/],
    [{ model: "lm(y ~ x)", against: "lm(z ~ 1)" }, /differ in their kind, outcome or rows/],
    [{ model: "logistic(d ~ x)", against: "lm(d ~ 1)" }, /differ in their kind/],
    [{ model: "mean(y)" }, /not a regression/],
    [{ model: "lm(y ~ x)", test: "D2" }, /option test/],
    [{ model: "lm(y ~ x)", test: "D3", df: 10 }, /no small-sample/],
    [{ model: "lm(y ~ I(2 * y))", test: "D3" }, /fits perfectly/],
  ])("refuses %j", (options, message) => {
    expect(() => testTerms(imputed, options)).toThrow(message);
  });

  test("refuses one imputation, and imputations that are not valid for regression", async () => {
    const single = await storedImputations(stored.completed.slice(0, 1));
    expect(() => testTerms(single, linear)).toThrow(/multiple imputations/);
    const meansOnly = await storedImputations(stored.completed, ["mean"]);
    expect(() => testTerms(meansOnly, linear)).toThrow(/not valid for correlations/);
  });
});
