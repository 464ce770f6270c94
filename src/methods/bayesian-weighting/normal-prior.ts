import { z } from "zod";
import { InputError } from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";

const positive = z.number().positive();

/** Independent normal priors: one number for every term, or a list with one for each. */
export const priorOption = z.strictObject({
  mean: z
    .union([z.number(), z.array(z.number())])
    .default(0)
    .describe("A number, or one for each term."),
  sd: z.union([positive, z.array(positive)]).describe("A number, or one for each term."),
});
export type PriorOption = z.infer<typeof priorOption>;

export interface NormalPrior {
  readonly means: Float64Array;
  readonly sds: Float64Array;
}

/** The prior that the option called `name` gives to these terms. */
export function priorFor(name: string, prior: PriorOption, terms: readonly string[]): NormalPrior {
  const [means, sds] = (["mean", "sd"] as const).map((key) => {
    const given = prior[key];
    if (typeof given === "number") return filled(terms.length, given);
    if (given.length === terms.length) return Float64Array.from(given);
    const reason = `Its length is ${given.length}, but the terms are ${terms.join(", ")}.`;
    throw new InputError(`option ${name}.${key}`, reason, "Give one number, or one for each term.");
  });
  return { means, sds };
}
