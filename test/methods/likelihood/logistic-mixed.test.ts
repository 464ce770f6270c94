import { expect, test } from "vitest";
import { codes, expectNear, field, fit, fromR } from "./support.js";

const { mixed, crossed, quadrature } = fromR;
const model = { outcome: "y", predictors: "x", groups: ["a", "b"], interval: "wald" };
const laplace = { use: "laplace", ...model };
const fractional = { use: "parametric-fractional", model: "logistic-mixed", ...model };

function expectLike(result, peer, tolerance) {
  expectNear(field(result), peer.estimates, tolerance);
  expectNear(field(result, "se").slice(0, 2), peer.se, tolerance);
  expectNear([result.details.likelihood.logLikelihood], [peer.logLikelihood], 3 * tolerance);
}

test("the Laplace fit of crossed effects is glmer's", async () => {
  expectLike(await fit(mixed, laplace), crossed, 2e-4);
});

test.each(["t", "normal"])(
  "imputing from a %s gives glmer's 25-point quadrature",
  async (proposal) => {
    expectLike(
      await fit(mixed, { ...fractional, groups: "a", m: 3000, proposal }),
      quadrature,
      0.05,
    );
  },
);

test("text identifiers serve as groups, and rows without an outcome change nothing", async () => {
  const data = {
    a: [...mixed.a, 1].map((id) => `animal ${id}`),
    b: [...mixed.b, 1],
    x: [...mixed.x, 0],
    y: [...mixed.y, null],
  };
  const result = await fit(data, laplace);
  expectLike(result, crossed, 2e-4);
  expect(codes(result)).toContain("dropped-rows");
});

test("groups that are all alike give a variance of 0, a warning, and an interval from 0", async () => {
  const rows = Array.from({ length: 48 }, (_, i) => i);
  const data = { g: rows.map((i) => Math.floor(i / 6)), y: rows.map((i) => +(i % 3 === 0)) };
  const result = await fit(data, { use: "laplace", outcome: "y", predictors: 1, groups: "g" });
  expectNear(field(result), [Math.log(1 / 2), 0], 1e-6);
  expect(result.estimates[1].lower).toBe(0);
  expect(result.estimates[1].upper).toBeGreaterThan(0.05);
  expect(codes(result)).toContain("boundary-estimate");
});

test("separation, a missing grouping and ordinary estimands are refused", async () => {
  await expect(fit({ ...mixed, x: mixed.y }, laplace)).rejects.toThrow(/separate y/);
  await expect(fit(mixed, { ...laplace, groups: undefined })).rejects.toThrow(/needs a grouping/);
  await expect(fit(mixed, { ...fractional, m: 100 }, "mean(y)")).rejects.toThrow(/imputes no rows/);
});
