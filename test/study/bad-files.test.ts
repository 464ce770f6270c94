import { describe, expect, test } from "vitest";
import { InputError, runStudy } from "../../src/index.js";
import { scratch } from "../io/scratch.js";
import { edited, STUDY } from "./small-study.js";

const { save } = scratch();
const run = (contents) => runStudy(save("study.yaml", contents), { out: false, workers: 1 });
const refusal = (contents) =>
  run(contents).then(
    () => expect.unreachable("It ran."),
    (error) => error,
  );

describe("a fault gets its line, column, cause and remedy", () => {
  test.each([
    [
      "an unknown key",
      ["replications", "replicatons"],
      /:3:1: The key "replicatons" is unknown. Did you mean "replications"/,
    ],
    ["an unknown nested key", ["    truth: 1", "    truht: 1"], /:22:5: .*Did you mean "truth"/],
    [
      "an unknown method",
      ["complete-case", "complete-cases"],
      /:24:14: .*Did you mean "complete-case"/,
    ],
    ["an unknown option", ["response: x", "respons: x"], /:25:27: .*Did you mean "response"/],
    [
      "a bad option",
      ["response: x", "response: x, link: logistic"],
      /:25:46: .*not a valid choice/,
    ],
    [
      "an unknown column in an option",
      ["response: x", "response: x + w"],
      /:25:41: "w" is not defined/,
    ],
    [
      "an unknown factor in an option",
      ["response: x", "response: $m"],
      /:25:37: No factor sets "m"/,
    ],
    ["a factor without its $", ["use: complete-case", "use: chained, m: n"], /write \$n/],
    [
      "an unknown variable",
      ["1 + x +", "1 + xx +"],
      /:15:12: "xx" is not defined.*Did you mean "x"/,
    ],
    [
      "an unknown variable in a bundle",
      ["0.5 + x", "0.5 + z"],
      /:10:22: "z" is not defined where n = 50, mechanism = MAR/,
    ],
    ["an unknown variable in an estimand", ["mean(y)", "mean(Y)"], /:21:14: .*Did you mean "y"/],
    [
      "an unknown incomplete variable",
      ["missingness:\n  y", "missingness:\n  yy"],
      /:17:3: .*Did you mean "y"/,
    ],
    ["an unknown function", ["x: normal", "x: rnorm"], /:14:8: There is no function "rnorm"/],
    ["a variable used too early", ["x: normal(0, 1)", "x: y"], /:14:8: "y" comes after "x"/],
    [
      "a variable defined by itself",
      ["x: normal(0, 1)", "x: x + 1"],
      /:14:8: "x" is defined in terms of itself/,
    ],
    [
      "a negative spread",
      ["x: normal(0, 1)", "x: normal(0, -1)"],
      /:14:18: .*sd must be at least 0/,
    ],
    [
      "a percentage",
      ["p: 0.6", "p: 60"],
      /:18:15: p must be a probability.*is 60 where n = 50, mechanism = MCAR/,
    ],
    ["a bare logit", ["expit(0.5 + x)", "0.5 + x"], /:18:15: .*between 0 and 1.*expit/],
    [
      "a probability that is rarely impossible",
      ["expit(0.5 + x)", "0.5 + 0.17 * x"],
      /between 0 and 1/,
    ],
    [
      "an expression cut by a comma",
      [
        "  variables:\n    x: normal(0, 1)\n    y: 1 + x + normal(0, 1)",
        "  variables: { x: normal(0, 1), y: x }",
      ],
      /:13:19: "normal\(0" ends at a comma.*quotes/,
    ],
    ["a tab", ["  size: n", "\tsize: n"], /:12:1: .*tab.*spaces/],
    ["a repeated key", ["seed: 7", "seed: 7\nseed: 8"], /:3:1: This key appears twice/],
    ["a missing key", ["replications: 40\n", ""], /:1:1: "replications" is required/],
    ["digit separators", ["replications: 40", "replications: 1_000"], /:3:15: .*digits only/],
    ["a later format", ["lacuna: 1", "lacuna: 2"], /:1:9: .*format 2.*Upgrade/],
    [
      "a factor named as an output",
      ["  n: [50, 100]", "  n: [50]\n  method: [a]"],
      /:6:3: A factor cannot be named "method"/,
    ],
    ["a repeated level", ["[50, 100]", "[50, 50.0]"], /:5:11: The level 50.0 appears twice/],
    ["a fractional size", ["[50, 100]", "[50.5]"], /:12:9: The size n is 50.5/],
    ["one truth for several terms", ["mean(y)", "lm(y ~ x)"], /:22:12: .*several terms/],
    ["an unknown term", ["mean(y)", "lm(y ~ x).z"], /:21:19: There is no term "z"/],
    [
      "an invalid pair",
      ["mean(y)\n    truth: 1\nmethods:", "median(y)\nmethods:\n  M: mean-imputation"],
      /:23:3: .*not valid.*allow_invalid/,
    ],
    [
      "an unknown metric",
      ["methods:", "metrics: [bias, covrage]\nmethods:"],
      /:23:17: .*Did you mean "coverage"/,
    ],
    [
      "a relative metric without a reference",
      ["methods:", "metrics: [relative_mse]\nmethods:"],
      /needs a reference method/,
    ],
    [
      "an unknown dimension",
      ["methods:", "tables: { a: { rows: [mechanisms] } }\nmethods:"],
      /:23:23: .*Did you mean "mechanism"/,
    ],
    [
      "a table that would leave its folder",
      ["methods:", "tables: { ../a: {} }\nmethods:"],
      /:23:11: A table's name/,
    ],
    [
      "an absent published table",
      ["methods:", "tables: { a: { published: no.csv } }\nmethods:"],
      /:23:27: There is no CSV file/,
    ],
    ["a tag", ["seed: 7", "seed: !!js/function 7"], /:2:7: .*tag/],
  ])("%s", async (_, change, message) => {
    const error = await refusal(edited(change));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe("past a limit, a study is refused at once", () => {
  const laughs = Array.from(
    { length: 12 },
    (_, k) => `a${k + 1}: &a${k + 1} [${Array(9).fill(`*a${k}`)}]`,
  );
  const levels = `[${Array.from({ length: 200 }, (_, k) => k)}]`;
  test.each([
    ["file size", `${STUDY}#${"x".repeat(2_000_000)}`, /over the limit/],
    ["aliases that multiply", `a0: &a0 1\n${laughs.join("\n")}`, /more than 200000 values/],
    ["aliases", `a: &a 1\nb: [${Array(10_001).fill("*a")}]`, /more than 10000 aliases/],
    ["nested brackets", `a: ${"[".repeat(100_000)}`, /nests more than 40/],
    ["nested lists", `${"- ".repeat(100_000)}a`, /nests more than 40/],
    [
      "nested blocks",
      Array.from({ length: 500 }, (_, k) => `${" ".repeat(k)}a:`).join("\n"),
      /nests more than 40/,
    ],
    [
      "scenarios",
      edited(["factors:", `factors:\n  a: ${levels}\n  b: ${levels}`]),
      /160000 scenarios/,
    ],
    ["rows", edited(["[50, 100]", "[1e9]"]), /whole number from 1 to 10000000/],
    [
      "estimates",
      edited(["replications: 40", "replications: 10000000"], ["[50, 100]", "[1, 2, 3, 4, 5, 6]"]),
      /limit is 200000000/,
    ],
  ])("%s", async (_, text, message) => {
    expect((await refusal(text)).message).toMatch(message);
  });
});

test("a byte-order mark, UTF-16 and Windows line ends change nothing", async () => {
  const { summary } = await run(STUDY);
  const utf16 = Buffer.from(`\uFEFF${STUDY}`, "utf16le");
  for (const saved of [
    `\uFEFF${STUDY}`,
    STUDY.replaceAll("\n", "\r\n"),
    utf16,
    Buffer.from(utf16).swap16(),
  ]) {
    expect((await run(saved)).summary).toEqual(summary);
  }
});

test("a study given as an object has its faults named by key", async () => {
  const spec = {
    replications: 2,
    data: { size: 5, variables: { y: "normall()" } },
    estimands: { mu: "mean(y)" },
    methods: { CC: "complete-case" },
  };
  await expect(runStudy(spec)).rejects.toThrow(
    /^study key data.variables.y: .*Did you mean "normal"/,
  );
});
