import { expect, test } from "vitest";
import { dataset, estimate } from "../../../src/index.js";
import { expectRelative } from "../../estimands/reference.js";
import {
  codes,
  data,
  errors,
  expectReference,
  expit,
  R,
  run,
  simulated,
  values,
} from "./reference.js";

const method = { use: "optimal-propensity", response: "x", columns: "y" };

test("the weights reproduce two-step GMM on Sang's five equations, solved in R", async () => {
  const estimand = ["mean(y)", "parameter(response)"];
  const { estimates, details } = await estimate(data, {
    method: { ...method, auxiliary: "u" },
    estimand,
  });
  expectRelative(values(estimates), R.gmm.estimate, 1e-6);
  expectRelative(errors(estimates), R.gmm.se, 1e-6);
  expectRelative([details.overidentification.statistic], [R.gmm.J], 1e-6);
});

test("without auxiliary variables a panel gets the plain weights and their sandwich", async () => {
  const panel = { ...method, auxiliary: 1, waves: ["y", "y2"], columns: "y2" };
  const { estimate, se } = R.independent.panel;
  expectReference(await run(panel, "mean(y2)"), { estimate, se: [se[0] * Math.sqrt(159 / 160)] });
});

test.each(["probit", "cloglog"])(
  "the %s model without auxiliary variables is the likelihood's",
  async (link) => {
    const [ours, plain] = [
      await run({ ...method, auxiliary: 1, link }),
      await run({ ...method, use: "propensity", link }),
    ];
    expectRelative(values(ours), values(plain), 1e-7);
    expectRelative(errors(ours), errors(plain), 0.02);
  },
);

test("an auxiliary variable that a saturated model balances already is dropped with a note", async () => {
  const rows = dataset({ y: R.data.y, g: R.data.x.map((x) => (x > 0 ? "high" : "low")) });
  const result = await estimate(rows, { method: "optimal-propensity", estimand: "mean(y)" });
  expect(codes(result)).toContain("dropped-auxiliary");
  expectRelative(
    values(result.estimates),
    values(await run("propensity", "mean(y)", undefined, rows)),
  );
});

test("a wrong response model fails the test of the surplus moments", async () => {
  const rows = simulated(
    2000,
    (x) => x,
    (x) => expit(x * x - 0.5),
  );
  const result = await estimate(rows, {
    method: { ...method, auxiliary: "I(x^2)" },
    estimand: "mean(y)",
  });
  expect(codes(result)).toContain("overidentification");
});
