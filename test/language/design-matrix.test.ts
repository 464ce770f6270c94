import { expect, test } from "vitest";
import { designMatrix } from "../../src/language/design-matrix.js";
import { scopeOf } from "../../src/language/evaluate.js";
import { expandFormula, parsePredictors } from "../../src/language/formula.js";
import { parse } from "../../src/language/parse.js";
import { data, R } from "../estimands/reference.js";

const design = (right, rows = data) =>
  designMatrix(expandFormula(parse(`y ~ ${right}`), rows), scopeOf(rows));

test.each(R.matrices)("y ~ $formula gives R's model matrix", ({ formula, names, columns }) => {
  const ours = design(formula);
  expect(ours.names).toEqual(names);
  expect(ours.columns.map((column) => [...column.slice(0, 12)])).toEqual(
    columns.map((column) => column.map((x) => expect.closeTo(x, 12))),
  );
});

test.each([
  ["x^2", "I(x^2)"],
  ["(x + z)^0", "not a power"],
  ["x / z", "I(x / z)"],
  ["x + (1 | k)", "random effects"],
  ["x %in% k", "Nesting"],
  ["x + y", "is the outcome"],
  ["x + 2", "not a term"],
  ["log(x)", "not a finite number"],
  ["factor(x):factor(z):factor(x + z)", "more than 5000 columns"],
])("y ~ %s is refused", (right, words) => {
  expect(() => design(right)).toThrow(words);
});

test("a level that is absent, or alone, is reported", () => {
  const rows = data.take(R.data.g.flatMap((level, row) => (level === "a" ? [] : row)));
  expect(design("g", rows)).toMatchObject({
    names: ["(Intercept)", "gc"],
    diagnostics: [{ code: "empty-level" }],
  });
  expect(design("factor(x > 99)").diagnostics).toMatchObject([{ code: "single-level" }]);
});

test("an option's predictors may be a list, and a misspelt removal is caught", () => {
  const names = (option) => designMatrix(parsePredictors(option, data), scopeOf(data)).names;
  expect(names(["z", "x:z"])).toEqual(names("~ z + x:z"));
  expect(names("I(x - pi)")).toEqual(["(Intercept)", "I(x - pi)"]);
  expect(() => names(". - Y")).toThrow('Did you mean "y"?');
  expect(() => names("y ~ x")).toThrow("no left-hand side");
});
