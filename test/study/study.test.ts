import { expect, test } from "vitest";
import { checkStudy, defineMethod, replayStudy, runStudy } from "../../src/index.js";
import { edited, STUDY } from "./small-study.js";

const run = (text, options = {}) => runStudy(text, { workers: 1, ...options });
const scenariosOf = ({ replicates }) => [
  ...new Set(replicates.map(({ scenario }) => Object.values(scenario).join(" "))),
];
const first = { n: 50, mechanism: "MCAR" };

test("labels keep their source text and order", async () => {
  const text = edited(["n: [50, 100]", "n: 50\n  rate: [0.10, 1e-2]\n  size: { 20: 1, 3: 2 }"]);
  const { factors } = await run(text, { replications: 1 });
  expect(factors).toEqual({
    n: ["50"],
    rate: ["0.10", "1e-2"],
    size: ["20", "3"],
    mechanism: ["MCAR", "MAR"],
  });
});

test("listed scenarios are crossed with the other factors, less the skipped ones", async () => {
  const listed =
    "scenarios:\n  - { mechanism: MAR, k: 2 }\n  - { mechanism: MCAR, k: 1 }\nskip: [{ n: 100, k: 1 }]\ndata:";
  expect(scenariosOf(await run(edited(["data:", listed]), { replications: 1 }))).toEqual([
    "50 MAR 2",
    "50 MCAR 1",
    "100 MAR 2",
  ]);
});

test("scenarios that differ only in missingness or a method's option share their data", async () => {
  const text = edited(
    ["  n: [50, 100]", "  n: 50\n  link: [logit, probit]"],
    ["response: x", "response: x, link: $link"],
  );
  const replay = (mechanism, link) =>
    replayStudy(text, { where: { mechanism, link }, replicate: 3 });
  const [base, otherLink, otherMechanism] = [
    await replay("MAR", "logit"),
    await replay("MAR", "probit"),
    await replay("MCAR", "logit"),
  ];
  expect(otherLink.observed.toRows()).toEqual(base.observed.toRows());
  expect(otherLink.methods[1].estimates[0].estimate).not.toBe(
    base.methods[1].estimates[0].estimate,
  );
  expect(otherMechanism.full.toRows()).toEqual(base.full.toRows());
  // Complete-case ignores the link, so it is computed once for both.
  expect((await run(text)).computed).toBe(40 * 2 * 3);
});

test("a replay gives the numbers of the run", async () => {
  const { replicates } = await run(STUDY);
  const { methods } = await replayStudy(STUDY, { where: first, replicate: 17 });
  expect(methods.map(({ estimates }) => estimates[0].estimate)).toEqual(
    replicates.slice(0, 2).map(({ estimate }) => estimate[16]),
  );
  await expect(replayStudy(STUDY, { where: { n: 50 } })).rejects.toThrow(/--where mechanism=MCAR/);
});

test("a method sees neither deleted values nor latent variables", async () => {
  const seen = [];
  const spy = defineMethod({
    name: "spy",
    run: (data) => (seen.push(data), { shape: "direct", estimate: () => ({ estimate: 0 }) }),
  });
  const text = edited(
    ["x: normal(0, 1)", "x: { value: normal(), latent: true }"],
    ["use: propensity, response: x", "use: spy"],
  );
  await run(text, { plugins: [spy], replications: 1, where: first });
  expect(seen.map((data) => [data.names, data.incompleteColumns()])).toEqual([[["y"], ["y"]]]);
});

test("variables get the type that their form or declaration implies", async () => {
  const variables = {
    b: "bernoulli(0.5)",
    c: "b > 0",
    k: "poisson(2)",
    g: "categorical(0.2, 0.3, 0.5)",
    named: { value: "g", type: "ordinal", levels: ["low", "mid", "high"] },
    x: { from: 2, to: 4, value: "previous + j" },
  };
  const { full } = await replayStudy({
    replications: 1,
    data: { size: 50, variables },
    estimands: { mu: "mean(k)" },
    methods: { F: "full-data" },
  });
  expect(full.columns.map(({ name, type }) => `${name} ${type}`)).toEqual([
    "b binary",
    "c binary",
    "k count",
    "g nominal",
    "named ordinal",
    "x2 continuous",
    "x3 continuous",
    "x4 continuous",
  ]);
  for (const row of full.toRows())
    expect(row).toMatchObject({
      c: row.b,
      named: ["low", "mid", "high"][row.g - 1],
      x2: 2,
      x3: 5,
      x4: 9,
    });
});

test("a truth that is not stated is simulated, with its error, for each term", async () => {
  const { replicates } = await run(
    edited(["  mu:\n    of: mean(y)\n    truth: 1", "  fit: lm(y ~ x)\n  sum: total(y)"]),
    { replications: 2, where: first, methods: ["CC"] },
  );
  expect(replicates.map(({ estimand }) => estimand)).toEqual(["fit.intercept", "fit.x", "sum"]);
  replicates.forEach(({ truth }, k) => {
    expect(truth.error / [0.001, 0.001, 0.05 * Math.SQRT2][k]).toBeCloseTo(1, 1);
    expect(Math.abs(truth.value - [1, 1, 50][k])).toBeLessThan(4 * truth.error);
  });
});

test("a method that throws is a counted failure, and spares the others", async () => {
  const flaky = defineMethod({
    name: "flaky",
    run(_data, _options, { random }) {
      if (random.uniform() < 0.3) throw new Error("No luck.");
      return { shape: "direct", estimate: () => ({ estimate: 1, se: 1 }) };
    },
  });
  const { summary, failures, replicates } = await run(
    edited(["use: propensity, response: x", "use: flaky"]),
    { plugins: [flaky], where: first },
  );
  const failed = [...replicates[1].estimate].flatMap((x, i) => (Number.isNaN(x) ? i + 1 : []));
  expect(failed.length).toBeGreaterThan(0);
  expect(failures).toMatchObject([
    { method: "IPW", count: failed.length, replicate: failed[0], message: "No luck." },
  ]);
  const counts = (method) => summary.find((row) => row.method === method);
  expect(counts("IPW")).toMatchObject({
    replications: 40 - failed.length,
    failures: failed.length,
  });
  expect(counts("CC")).toMatchObject({ replications: 40, failures: 0 });
});

test("weighting removes the bias that complete cases have under MAR, with honest errors", async () => {
  const { summary } = await run(edited(["[50, 100]", "[500]"], ["0.5 + x", "0.5 + 0.7 * x"]), {
    replications: 1000,
    where: { mechanism: "MAR" },
  });
  const cell = (method, metric) =>
    summary.find((row) => row.method === method && row.metric === metric);
  expect(cell("CC", "bias").value).toBeGreaterThan(0.2);
  expect(Math.abs(cell("IPW", "bias").value)).toBeLessThan(3.5 * cell("IPW", "bias").mcse);
  expect(Math.abs(cell("IPW", "mean_se").value - cell("IPW", "sd").value)).toBeLessThan(
    3.5 * cell("IPW", "sd").mcse,
  );
});

test("a test pairs only with the estimand test, and ampute deletes at the rate asked", async () => {
  const text = edited(
    ["missingness:\n  y:\n    observed: p", "ampute: { proportion: 0.3, mechanism: $mechanism }"],
    ["estimands:", "estimands:\n  mcar: test"],
    ["IPW: { use: propensity, response: x }", "Little: little"],
  );
  const { summary } = await run(text, { replications: 200, where: { n: 100 } });
  const [level, power] = summary.filter(
    ({ method, metric }) => method === "Little" && metric === "rejection",
  );
  expect(
    summary
      .filter(({ estimand }) => estimand === "mcar")
      .every(({ method }) => method === "Little"),
  ).toBe(true);
  expect(Math.abs(level.value - 0.05)).toBeLessThan(3.5 * Math.sqrt((0.05 * 0.95) / 200));
  expect(power.value).toBeGreaterThan(0.5);
  const { missing, cost } = await checkStudy(text, { where: first });
  expect(missing[0].incompleteRows).toBeCloseTo(0.3, 1);
  expect(cost.map(({ method, replicates }) => [method, replicates])).toEqual([
    ["CC", 40],
    ["Little", 40],
  ]);
});

test("a list under only runs a method in the scenarios of any of its choices", async () => {
  const { summary } = await runStudy({
    replications: 2,
    factors: { a: [1, 2], b: [1, 2] },
    data: { size: 5, variables: { y: "normal(a, b)" } },
    estimands: { mu: { of: "mean(y)", truth: "a" } },
    methods: { CC: { use: "complete-case", only: [{ a: 1 }, { a: 2, b: 2 }] } },
    metrics: ["bias"],
  });
  expect(summary.map(({ scenario }) => scenario.a + scenario.b)).toEqual(["11", "12", "22"]);
});
