import fc from "fast-check";
import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";
import { evaluate, scopeOf } from "../../src/language/evaluate.js";
import { parse } from "../../src/language/parse.js";
import { PRECEDENCE, print, quoteName } from "../../src/language/syntax.js";
import { FitError, InputError } from "../../src/numerics/errors.js";

const bare = (node) =>
  JSON.parse(
    JSON.stringify(node, (key, value) => (key === "at" || key === "source" ? undefined : value)),
  );
const name = fc.oneof(
  fc.constantFrom("x", "a.b", ".", "é", "1", "a`\\"),
  fc.string({ unit: "binary", maxLength: 4 }),
);
const node = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields });
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    node("name", { name }),
    node("number", { value: fc.double({ min: 0, max: 1e300, noNaN: true }) }),
    node("string", { value: name }),
    node("unary", { operator: fc.constantFrom("-", "!"), operand: tie("tree") }),
    {
      weight: 4,
      arbitrary: node("binary", {
        operator: fc.constantFrom(...PRECEDENCE.keys()),
        left: tie("tree"),
        right: tie("tree"),
      }),
    },
    node("call", {
      name,
      arguments: fc.array(fc.record({ name, value: tie("tree") }, { requiredKeys: ["value"] }), {
        maxLength: 2,
      }),
    }),
    node("member", { name, object: tie("tree") }),
    node("index", { object: tie("tree"), index: tie("tree") }),
    node("list", { items: fc.array(tie("tree"), { maxLength: 2 }) }),
  ),
}));

test("printing and parsing gives the same tree", () => {
  fc.assert(
    fc.property(tree, (given) => void expect(bare(parse(print(given)))).toEqual(bare(given))),
    { seed: 1, numRuns: 1000 },
  );
});

test("any column name can be quoted", () => {
  fc.assert(
    fc.property(name, (text) => parse(quoteName(text)).name === text),
    { seed: 2, numRuns: 300 },
  );
});

test("any text gives an answer or one of our errors", () => {
  const data = dataset({ x: [1, 2, 4, 3], y: [2, 1, 5, 7], g: ["a", "b", "a", "b"] });
  const words =
    "x y g . 0 1 2 'a' ( ) [ ] , + - * / ^ : ~ ! == < & | %in% = ` \\ mean( lm( factor( c( I( where".split(
      " ",
    );
  const soup = fc
    .array(fc.constantFrom(...words), { maxLength: 7 })
    .map((parts) => parts.join(" "));
  const attempts = (text) => [
    () => evaluate(parse(text), scopeOf(data)),
    ...[text, `mean(${text})`, `lm(y ~ ${text})`].map(
      (whole) => () => parseEstimand(whole).bind(data)().derivatives(),
    ),
  ];
  const isOurs = (attempt) => {
    try {
      return attempt() !== undefined;
    } catch (error) {
      return error instanceof InputError || error instanceof FitError;
    }
  };
  const texts = fc.oneof(soup, soup, fc.string({ unit: "binary" }), tree.map(print));
  fc.assert(
    fc.property(texts, (text) => attempts(text).every(isOurs)),
    { seed: 3, numRuns: 1500 },
  );
});

test.each([
  ["2x", 2, "2 * x"],
  ["x = 1", 3, "Compare with =="],
  ["1 + (x", 5, 'Add the ")"'],
  ["x[1", 2, 'Add the "]"'],
  ["x +", 4, "ends too soon"],
  ["0 < x < 1", 7, "a < x & x < b"],
  ["x + `a b", 5, "Add the closing `"],
  ["x % 2", 3, "%%"],
  ["1 − x", 3, "type a hyphen"],
  ["x + 😀", 5, '"😀" has no meaning'],
  ["$n", 1, "bare name"],
  ["f(x,)", 5, "Remove it"],
  ["f(x).1", 5, "backticks"],
  ["1e999", 1, "too large"],
])("%s is refused at character %i", (text, character, words) => {
  expect(() => parse(text)).toThrow(`character ${character}:`);
  expect(() => parse(text)).toThrow(words);
});

test("limits refuse what is past them and allow what is at them", () => {
  expect(() => parse("(".repeat(50_000))).toThrow("nests more than 100");
  expect(() => parse(`${"-".repeat(50_000)}1`)).toThrow("nests more than 100");
  expect(() => parse(`1${"+1".repeat(1001)}`)).toThrow("more than 1000 operators");
  expect(() => parse("x".repeat(100_001))).toThrow("longer than 100000");
  const scope = scopeOf(dataset({ x: [1.5] }));
  expect(evaluate(parse(`1${"+1".repeat(1000)}`), scope)).toBe(1001);
  expect(evaluate(parse(`2 %in% [${"1,".repeat(49_000)}2]`), scope)).toBe(1);
});
