import { expect, test } from "vitest";
import { parseEstimand } from "../../../src/estimands/parse-estimand.js";
import {
  bootstrapEstimates,
  resampler,
} from "../../../src/methods/kernel-imputation/bootstrap-calibration.js";
import { donorPools } from "../../../src/methods/kernel-imputation/donor-pools.js";
import { drawDonors, Redrawer } from "../../../src/methods/kernel-imputation/draw-donors.js";
import { Extender } from "../../../src/methods/kernel-imputation/extended-sample.js";
import { fitUnits, likelihoodOf } from "../../../src/methods/kernel-imputation/unit-fit.js";
import { predictorsOf } from "../../../src/methods/options.js";
import { termRatio } from "../../../src/methods/respondent-likelihood/ratio-intervals.js";
import { DualSolver } from "../../../src/models/empirical-likelihood/dual.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { simulated } from "./simulated.js";

const data = simulated(3, 60);
const donors = data.completeRows(["y"]);
const poolsAt = (bandwidth) =>
  donorPools(data, ["y"], donors, {
    formula: predictorsOf("x", data),
    bandwidth,
    bandwidth_factor: 1,
  });

test.each(["cor(x, y)", "logistic(y > 1 ~ x).x"])(
  "screening finds the cut-off of %s that profiling every resample does",
  (text) => {
    const estimand = parseEstimand(text);
    const plan = { data, donors, pools: poolsAt(0.3), m: 5 };
    const draws = [drawDonors(plan.pools[0], 5, RandomStream.from(1))];
    const units = fitUnits(new Extender(plan, 60).extend(draws), undefined, 60, new DualSolver());
    const bootstrap = { plan, resamples: 99, random: RandomStream.from(2) };
    const [{ estimate, se, lower, upper }] = bootstrapEstimates(bootstrap, units, estimand, 0.9);
    const resampleAt = resampler(bootstrap, units, estimand);
    const ratio = (fitted, value) => termRatio(likelihoodOf(fitted, estimand), 0, se)(value);
    const all = Float64Array.from({ length: 99 }, (_, index) =>
      ratio(resampleAt(index).units, estimate),
    ).sort();
    for (const limit of [lower, upper]) expect(ratio(units, limit) / all[89]).toBeCloseTo(1, 2);
  },
);

test.each([0.4, 0.001])(
  "at bandwidth %d, a resample's donors are drawn by kernel times count",
  (bandwidth) => {
    const [pool] = poolsAt(bandwidth);
    const counts = Float64Array.from({ length: 60 }, (_, row) =>
      donors.includes(row) ? row % 3 : 1,
    );
    const { rows, picks } = new Redrawer(pool, donors, 2000).draw(counts, RandomStream.from(3));
    const x = data.column("x").values;
    for (const [unit, row] of rows.entries()) {
      const logs = Array.from(
        donors,
        (donor) => Math.log(counts[donor]) - 0.5 * ((x[donor] - x[row]) / bandwidth) ** 2,
      );
      const kernels = logs.map((value) => Math.exp(value - Math.max(...logs)));
      const likeliest = kernels.indexOf(1);
      const share = 1 / kernels.reduce((all, value) => all + value);
      const own = picks.subarray(unit * 2000, (unit + 1) * 2000);
      expect(own.every((pick) => counts[donors[pick]] > 0)).toBe(true);
      // Four standard errors at the most.
      expect(Math.abs(own.filter((pick) => pick === likeliest).length / 2000 - share)).toBeLessThan(
        0.045,
      );
    }
  },
);
