import { appendFileSync, mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkStudy, compare, dataset, replayStudy, runStudy } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";
import { expit } from "../../src/numerics/special.js";

function rowsOf(count, make) {
  const random = RandomStream.from("compare");
  const lose = (value, chance) => (random.uniform() < chance ? null : value);
  return Array.from({ length: count }, () => make(() => random.normal(), lose));
}
const curved = (f) =>
  rowsOf(500, (normal, lose) => {
    const x = normal();
    return { x, y: lose(f(x) + 0.5 * normal(), expit(-1.2 + 1.2 * x)) };
  });
const quick = { workers: 1, estimand: "mean(y)", replications: 2, methods: ["complete-case"] };
const rowsUnder = ({ ranking }, name) =>
  Object.fromEntries(
    ranking.filter(({ mechanism }) => mechanism === name).map((row) => [row.method, row]),
  );
const folder = () => mkdtempSync(join(tmpdir(), "lacuna-compare-test-"));

describe("where the best family is known", () => {
  const methods = ["complete-case", "chained-normal", "chained-cart"];
  const options = { ...quick, methods, replications: 40 };

  test("a linear model is first on linear normal data, and complete cases are biased only under MAR", async () => {
    const where = { mechanism: ["MCAR", "MAR"] };
    const result = await compare(
      curved((x) => x),
      { ...options, where },
    );
    const [mcar, mar] = [rowsUnder(result, "MCAR"), rowsUnder(result, "MAR")];
    expect(mar["chained-normal"]).toMatchObject({ rmse: { rank: 1 }, flags: [] });
    expect(mar["complete-case"]).toMatchObject({
      rmse: { rank: 3 },
      flags: ["biased", "undercovers"],
    });
    expect(mcar["complete-case"].flags).toEqual([]);
    expect(result.estimates.map(({ method }) => method)).toEqual(methods);
  });

  test("trees beat a linear model on strongly nonlinear data", async () => {
    const result = await compare(
      curved((x) => 3 * Math.abs(x)),
      { ...options, where: { mechanism: "MAR" } },
    );
    const mar = rowsUnder(result, "MAR");
    expect(mar["chained-cart"].rmse.rank).toBe(1);
    expect(mar["chained-normal"].rmse.rank).toBeGreaterThan(1);
    expect(mar["chained-normal"].flags).toContain("biased");
  });
});

describe("a file with awkward names and few complete rows", async () => {
  const rows = rowsOf(400, (normal, lose) => {
    const x = normal();
    const level = normal() > 0 ? 'say "hi"' : "NA";
    return {
      "net pay": lose(x + normal(), expit(x - 0.5)),
      mechanism: x,
      pattern: lose(level, 0.25),
      y: lose(x * x + normal(), 0.1),
    };
  });
  const data = dataset(rows, { notMissing: ["NA"], onDiagnostic: () => {} });
  const out = folder();
  const study = join(out, "study.yaml");
  const options = { ...quick, estimand: "mean(`net pay`)", out };
  const result = await compare(data, options);

  test("gets two generated populations, with its own types and rates under every mechanism", async () => {
    expect(Object.values(result.results.factors)).toEqual([
      ["linear", "trees"],
      ["MCAR", "MAR", "MNAR"],
    ]);
    expect(
      (
        await replayStudy(study, { where: { population: "trees", mechanism_: "MAR" } })
      ).observed.modelled("pattern").levels,
    ).toEqual(data.modelled("pattern").levels);
    for (const { columns } of (await checkStudy(study)).missing) {
      for (const name of ["net pay", "pattern", "y"]) {
        const rate = rows.filter((row) => row[name] === null).length / rows.length;
        expect(Math.abs(columns[name] - rate)).toBeLessThan(0.03);
      }
    }
  });

  test("its study reruns to the same numbers, and its report has the ranking and the limits", async () => {
    expect((await runStudy(study, { out: false, workers: 1 })).summary).toEqual(
      result.results.summary,
    );
    const report = readFileSync(join(out, "report.html"), "utf8");
    for (const text of ["Ranking", "Each method on your data", "What this cannot tell"])
      expect(report).toContain(text);
  });

  test("an edited study is not overwritten", async () => {
    appendFileSync(study, "# mine\n");
    await expect(compare(data, options)).rejects.toThrow("It has been edited");
  });
});

test("under a design, clusters are resampled with their weights, and unsuited methods are named", async () => {
  const rows = rowsOf(240, (normal, lose) => ({ y: lose(normal(), 0.2) })).map(({ y }, i) => {
    const heavy = i % 2;
    return {
      y: y === null ? y : y + 5 * heavy,
      w: 1.5 + 12 * heavy,
      school: `s${Math.floor(i / 6) % 8}`,
      region: `r${Math.floor(i / 48)}`,
    };
  });
  const design = { weights: "w", strata: "region", cluster: "school" };
  const methods = ["complete-case", "optimal-propensity"];
  const result = await compare(rows, { ...quick, design, methods, replications: 100 });
  expect(result.leftOut).toEqual([
    { method: "optimal-propensity", reason: "It does not allow for a survey design." },
  ]);
  expect(result.results.replicates[0].target[0]).toBeCloseTo(result.estimates[0].estimate, 10);
  expect(rowsUnder(result, "MCAR")["complete-case"].coverage.value).toBeGreaterThan(0.88);
});

test.each([
  [{ estimand: "mean(x)" }, "None of its columns has a missing value"],
  [{ estimand: "total(y)" }, "An infinite population has no total."],
  [{ methods: ["chaned"] }, "chained"],
  [{ budget: "0s" }, "is not a time"],
])("%j is refused", async (options, message) => {
  await expect(
    compare(
      curved((x) => x),
      { ...quick, ...options },
    ),
  ).rejects.toThrow(message);
});

test("an independent sample of most of a population has the variance of independent rows", async () => {
  const { summary } = await runStudy(
    {
      replications: 1500,
      data: {
        size: 250,
        variables: { z: { value: "exponential()", latent: true }, y: "z / sd(z)" },
      },
      population: "fixed",
      sample: { size: 200, independent: true },
      missingness: { y: { observed: 0.5 } },
      estimands: { mu: "mean(y)" },
      methods: { Full: "full-data", CC: "complete-case" },
      metrics: ["mse"],
    },
    { workers: 1 },
  );
  for (const [k, rows] of [200, 100].entries())
    expect(Math.abs(summary[k].value - 1 / rows)).toBeLessThan(3 * summary[k].mcse);
});
