// An entry in the table of learners, and a user's own learner, which serves wherever an entry does.
import type { z } from "zod";
import type { FittedLearner, Learner, TrainingRows } from "../models/learner.js";
import { InputError } from "../numerics/errors.js";
import type { RandomStream } from "../numerics/random.js";

export interface LearnerEntry {
  /** Each described, and with its default if it has one. Learners may share a name. */
  readonly options: Readonly<Record<string, z.ZodType>>;
  /** Raise it when this learner's numbers change, which spares the stored replicates of the others. */
  readonly revision?: number;
  create(options: Record<string, unknown>): Learner;
}

export function entry<Shape extends Record<string, z.ZodType>>(
  options: Shape,
  create: (options: z.infer<z.ZodObject<Shape>>) => Learner,
  revision?: number,
): LearnerEntry {
  return { options, create, revision } as LearnerEntry;
}

/** A learner of your own. */
export interface LearnerDefinition<Options = Record<string, unknown>> {
  readonly name: string;
  /** Raise it when the numbers change. Without it, stored replicates of an inline learner are never reused. */
  readonly revision?: number;
  /** Each option with its default value, or a zod schema. `learner_options` sets them. */
  readonly options?: Options | z.ZodType<Options>;
  /** Takes all its randomness from `random`, and leaves `training` unchanged. */
  fit(training: TrainingRows, options: Options, random: RandomStream): FittedLearner;
}

export function isLearnerDefinition(value: unknown): value is LearnerDefinition {
  return typeof value === "object" && value !== null && "fit" in value && "name" in value;
}

/** A user's learner with its options set. What it returns is checked, so that a slip is named. */
export function ownLearner(
  definition: LearnerDefinition,
  options: Record<string, unknown>,
): Learner {
  const place = `learner ${definition.name}`;
  const fit = (training: TrainingRows, random: RandomStream): FittedLearner => {
    const fitted = definition.fit(training, options, random);
    if (typeof fitted?.predict !== "function") {
      const remedy = "Return { predict(rows) { … } }, and not a promise of it.";
      throw new InputError(place, "Its fit returned no predict function.", remedy);
    }
    const predict: FittedLearner["predict"] = (rows) => {
      const predictions = Float64Array.from(fitted.predict(rows) ?? []);
      if (predictions.length === rows[0].length && predictions.every(Number.isFinite))
        return predictions;
      const finite = predictions.filter(Number.isFinite).length;
      const reason = `It gave ${finite} finite predictions for ${rows[0].length} rows.`;
      throw new InputError(place, reason, "Return one number a row, or throw a FitError.");
    };
    return Object.assign(Object.create(fitted), { predict });
  };
  return { fit };
}
