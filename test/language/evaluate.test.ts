import { expect, test } from "vitest";
import { Dataset } from "../../src/data/dataset.js";
import { evaluate, scopeOf } from "../../src/language/evaluate.js";
import { TRANSFORMS } from "../../src/language/functions.js";
import { parse } from "../../src/language/parse.js";

const NA = Number.NaN;
const of = (...x) => Float64Array.from(x);
const data = new Dataset([
  { name: "x", type: "continuous", values: of(-1, 2, NA) },
  { name: "pi", type: "continuous", values: of(1, 2, 3) },
  { name: "net pay", type: "continuous", values: of(5, 6, 7) },
  { name: "g", type: "nominal", values: of(0, 1, NA), levels: ["a", "b"] },
  { name: "o", type: "ordinal", values: of(0, 2, 1), levels: ["low", "mid", "high"] },
  { name: "k", type: "nominal", values: of(1, 0, NA), levels: [10, 20] },
]);
const run = (text) => evaluate(parse(text), scopeOf(data));

test.each(
  Object.entries({
    "-2^2": -4,
    "2^3^2": 512,
    "2^-1 * 4": 2,
    "2 ** 3": 8,
    "1 - 2 - 3": -4,
    "8 / 4 / 2": 1,
    "2 * 7 %% 4": 6,
    "-7 %% 3": 2,
    "7 %% -3": -2,
    "1e17 %% 7": 5,
    "5 %% (1 / 0)": 5,
    "1^(0 / 0)": 1,
    "!1 == 2": 1,
    "!0 & 0": 0,
    "1 | 1 & 0": 1,
    "1 + 1 %in% c(2)": 1,
    "TRUE + true": 2,
    "round(2.5) + round(-1.5)": 0,
    "[4, 5, 6][2]": 5,
    "switch(2, 7, 8)": 8,
  }),
)("%s is %d, as in R", (text, expected) => {
  expect(run(text)).toBe(expected);
});

test.each(
  Object.entries({
    "x > 0": [0, 1, NA],
    "!x": [0, 0, NA],
    "x > 0 & 0": [0, 0, 0],
    "x > 0 | 1": [1, 1, 1],
    "x > 0 | 0": [0, 1, NA],
    "ifelse(x > 0, 1, 2)": [2, 1, NA],
    "pmax(x, 0)": [0, 2, NA],
    "is_missing(g)": [0, 0, 1],
    "g == 'b'": [0, 1, NA],
    "'b' != g": [1, 0, NA],
    "g %in% ['a']": [1, 0, NA],
    "o >= 'mid'": [0, 1, 1],
    "'mid' > o": [1, 0, 0],
    "k + 1": [21, 11, NA],
    "k == 20": [1, 0, NA],
    "`net pay` - pi": [4, 4, 4],
    "[7, 8, 9][pi]": [7, 8, 9],
  }),
)("%s respects categories and missing values", (text, expected) => {
  expect([...run(text)]).toEqual(expected);
});

test.each([
  ["1 + X", 5, 'Did you mean "x"?'],
  ["lgo(x)", 1, 'Did you mean "log"?'],
  ["g + 1", 1, 'g == "b"'],
  ["g == 'B'", 6, 'Did you mean "b"?'],
  ["g < 'b'", 3, "declare the column ordinal"],
  ["'net pay' + 1", 1, "backticks"],
  ["x - mean(x)", 5, "standard errors"],
  ["normal()", 1, "generates values"],
  ["[1, 2][3]", 8, "from 1 to 2"],
  ["log(x, 2)", 8, "too many arguments"],
  ["x:k", 2, "model formula"],
])("%s is refused at character %i", (text, character, words) => {
  expect(() => run(text)).toThrow(`character ${character}:`);
  expect(() => run(text)).toThrow(words);
});

test.each([...TRANSFORMS].filter(([, { slope }]) => slope))(
  "the slope of %s is its derivative",
  (_, { value, slope }) => {
    expect(slope(0.3)).toBeCloseTo((value(0.3 + 1e-6) - value(0.3 - 1e-6)) / 2e-6, 7);
  },
);
