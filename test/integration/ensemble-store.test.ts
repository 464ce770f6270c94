import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { crps } from "../../src/study/ensemble-scores.js";

test("a study keeps each imputation's estimate only when asked, and never scores a store without them", async () => {
  const out = mkdtempSync(join(tmpdir(), "lacuna-ensemble-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  const run = (metric) =>
    runStudy(
      `lacuna: 1
replications: 6
data: { size: 30, variables: { y: normal() } }
missingness: { y: { observed: 0.6 } }
estimands: { mu: { of: mean(y), truth: 0 } }
methods: { Full: full-data, MI: { use: chained, m: 3, iterations: 1 } }
metrics: [${metric}]`,
      { out, workers: 1, force: true },
    );
  expect((await run("bias")).replicates[1].ensemble).toBeUndefined();
  const [fresh, stored] = [await run("ensemble_crps"), await run("ensemble_crps")];
  expect([fresh.reused, stored.computed]).toEqual([0, 0]);
  expect(stored.summary).toEqual(fresh.summary);
  const [full, { estimate, ensemble }] = stored.replicates;
  estimate.forEach((pooled, i) =>
    expect((ensemble[0][i] + ensemble[1][i] + ensemble[2][i]) / 3).toBeCloseTo(pooled, 12),
  );
  [full.estimate, Float64Array.from(ensemble.flatMap((own) => [...own]))].forEach((all, k) => {
    expect(stored.summary[k].value).toBeCloseTo(
      crps(
        all.toSorted(),
        all.map(() => 1),
        0,
      ),
      9,
    );
  });
});
