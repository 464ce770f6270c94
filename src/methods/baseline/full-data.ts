import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { InputError } from "../../numerics/errors.js";
import { completeDataVariance } from "../design-variance.js";
import { type Method, method } from "../method.js";

export const fullData: Method = method({
  name: "full-data",
  summary: "The analysis of the data before any value was deleted: the benchmark in a study.",
  revision: 1,
  options: z.strictObject({}),
  validFor: DATA_KINDS,
  perEstimand: true,
  seesDeletedValues: true,
  survey: "weighted",
  run(data, _options, { targets, design, random }) {
    if (targets.length > 0) {
      const remedy = "Choose a method for incomplete data, such as complete-case or chained.";
      throw new InputError(`column "${targets[0]}"`, "full-data needs it complete.", remedy);
    }
    return {
      shape: "weighted",
      data,
      rows: data.completeRows([]),
      weights: design?.weights,
      variance: completeDataVariance(data, design, random),
    };
  },
});
