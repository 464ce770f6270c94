import { expect, test } from "vitest";
import { replayStudy } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";
import { withoutCount } from "../../src/study/counted-deletion.js";

const study = (y) => ({
  replications: 1,
  factors: { n: [50] },
  data: { size: "n", variables: { x: "row()", y: "normal()" } },
  missingness: { y },
  estimands: { mu: { of: "mean(y)", truth: 0 } },
  methods: { CC: "complete-case" },
});

test("rows go as they would in successive draws without replacement", () => {
  const random = RandomStream.from(1);
  const weights = Float64Array.of(1, 2, 7);
  let spared = 0;
  for (let k = 0; k < 20000; k++)
    spared += +(withoutCount(new Float64Array(3), 2, weights, random)[0] === 0);
  expect(spared / 20000).toBeCloseTo(0.2 * (7 / 8) + 0.7 * (2 / 3), 1.9);
});

test("a study deletes exactly the count, and only where the weight is positive", async () => {
  const { observed } = await replayStudy(study({ count: "n / 5", weights: "x > 30" }));
  const lost = [...observed.modelled("y").values].flatMap((y, i) => (Number.isNaN(y) ? i : []));
  expect(lost).toHaveLength(10);
  expect(Math.min(...lost)).toBeGreaterThanOrEqual(30);
});

test.each([
  [{ count: 51 }, "only 50 can be"],
  [{ count: 2.5 }, "The count is 2.5."],
  [{ count: 2, weights: "x - 2" }, "A weight is -1."],
  [{ missing: 0.2, weights: "x" }, "Weights go with a count."],
])("%j is refused", async (y, message) => {
  await expect(replayStudy(study(y))).rejects.toThrow(message);
});
