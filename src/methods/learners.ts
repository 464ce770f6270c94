// The table of supervised learners. A method that spreads `learnerOptions` into its own options and
// calls `learnerOf` serves every entry.
import { z } from "zod";
import type { Learner } from "../models/learner.js";
import { kernelLearner } from "../models/learners/kernel-learner.js";
import { nearestNeighbourLearner } from "../models/learners/nearest-neighbour-learner.js";
import { regressionLearner } from "../models/learners/regression-learner.js";
import { InputError } from "../numerics/errors.js";
import {
  BOOSTING,
  CART,
  FOREST,
  PRINCIPAL_COMPONENTS,
  REGRESSION_SPLINES,
  SCORE_CLASSES,
} from "./learner-entries.js";
import {
  entry,
  isLearnerDefinition,
  type LearnerDefinition,
  type LearnerEntry,
  ownLearner,
} from "./learner-entry.js";
import { BART, CUBIST, SUPPORT_VECTOR } from "./model-learner-entries.js";
import { ownOptions } from "./own-options.js";
import { parseWith } from "./schema-problem.js";

const positive = z.number().positive();
/** Half the cross-validated bandwidth, as in Wang and Chen (2005): a mean needs less smoothing than a curve. */
const UNDERSMOOTHING = 0.5;

export const LEARNERS: Readonly<Record<string, LearnerEntry>> = {
  linear: entry({}, () => regressionLearner()),
  additive: entry(
    {
      basis_size: z
        .int()
        .min(4)
        .max(100)
        .default(10)
        .describe("cubic B-splines for each numeric predictor."),
      smoothing: z
        .enum(["reml", "gcv"])
        .default("reml")
        .describe("how the smoothness of the curves is chosen."),
    },
    ({ basis_size, smoothing }) =>
      regressionLearner({ basisSize: basis_size, criterion: smoothing }),
  ),
  kernel: entry(
    {
      bandwidth: z
        .union([positive, z.record(z.string(), positive)])
        .optional()
        .describe(
          "the kernel's standard deviation, as a multiple of each numeric predictor's, or per predictor in its own units. Default: by cross-validation.",
        ),
      folds: z
        .int()
        .min(2)
        .optional()
        .describe("folds of the cross-validation. Default: leave one out."),
      bandwidth_factor: positive
        .optional()
        .describe(
          `what the cross-validated bandwidth is multiplied by. Default: ${UNDERSMOOTHING}.`,
        ),
    },
    ({ bandwidth, folds, bandwidth_factor }) => {
      if (bandwidth !== undefined && (folds ?? bandwidth_factor) !== undefined) {
        const reason = "A given bandwidth is not cross-validated.";
        throw new InputError(
          "option bandwidth",
          reason,
          "Leave it out, or leave out folds and bandwidth_factor.",
        );
      }
      return kernelLearner({ bandwidth, folds, factor: bandwidth_factor ?? UNDERSMOOTHING });
    },
  ),
  "nearest-neighbour": entry(
    {
      donors: z.int().min(1).default(5).describe("nearest rows that are averaged."),
      standardise: z
        .boolean()
        .default(true)
        .describe("measure distance in standard deviations, not in the predictors' own units."),
    },
    nearestNeighbourLearner,
    2,
  ),
  "regression-splines": REGRESSION_SPLINES,
  "principal-components": PRINCIPAL_COMPONENTS,
  "score-classes": SCORE_CLASSES,
  cart: CART,
  forest: FOREST,
  boosting: BOOSTING,
  bart: BART,
  cubist: CUBIST,
  "support-vector": SUPPORT_VECTOR,
};

function ownersOf(key: string): string[] {
  return Object.keys(LEARNERS).filter((name) => Object.hasOwn(LEARNERS[name].options, key));
}

/** An option as a method lists it: without a default, which depends on the learner. */
function sharedOption(key: string): z.ZodType {
  const owners = ownersOf(key);
  const own = owners.map((name) => LEARNERS[name].options[key]);
  const bare = own.map((type) =>
    type instanceof z.ZodDefault || type instanceof z.ZodOptional
      ? (type.unwrap() as z.ZodType)
      : type,
  );
  const descriptions = own.map((type, k) => {
    const usual = type instanceof z.ZodDefault ? ` Default: ${type.def.defaultValue}.` : "";
    return `For ${owners[k]}: ${type.description}${usual}`;
  });
  return (bare.length > 1 ? z.union(bare) : bare[0]).optional().describe(descriptions.join(" "));
}

const KEYS = [...new Set(Object.values(LEARNERS).flatMap(({ options }) => Object.keys(options)))];

/** A built-in's name, or a user's learner; the name of one from a plugin is replaced before parsing. */
export const learnerName = z.union([
  z.enum(Object.keys(LEARNERS)),
  z.custom<LearnerDefinition>(isLearnerDefinition).meta({ type: "string" }),
]);

export const nestedLearnerOptions = z
  .record(z.string(), z.unknown())
  .optional()
  .describe("The learner's options as a map, which is how a learner of your own gets them.");

/** The options of every learner, to stand beside a method's option `learner`. */
export const learnerOptions: Readonly<Record<never, z.ZodType>> = {
  ...Object.fromEntries(KEYS.map((key) => [key, sharedOption(key)])),
  learner_options: nestedLearnerOptions,
};

/** A schema takes longer to build than many a learner takes to fit. */
const SCHEMAS = new WeakMap<object, z.ZodType<Record<string, unknown>>>();

function schemaOf(learner: LearnerEntry | LearnerDefinition): z.ZodType<Record<string, unknown>> {
  const schema =
    SCHEMAS.get(learner) ??
    ("fit" in learner ? ownOptions(learner.options) : z.strictObject(learner.options));
  SCHEMAS.set(learner, schema);
  return schema;
}

export interface LearnerChoice {
  readonly learner: string | LearnerDefinition;
  readonly learner_options?: Readonly<Record<string, unknown>>;
}

/** The learner that a method's options choose. An option of another learner is refused. */
export function learnerOf(options: LearnerChoice): Learner {
  const { learner, learner_options: nested = {} } = options;
  const builtIn = typeof learner === "string";
  const flat = Object.entries(options).filter(
    ([key, value]) => KEYS.includes(key) && value !== undefined,
  );
  for (const [key] of flat) {
    const owners = ownersOf(key);
    if (Object.hasOwn(nested, key))
      throw new InputError(`option ${key}`, "It is also in learner_options.", "Give it once.");
    if (builtIn && owners.includes(learner)) continue;
    const remedy = builtIn
      ? `Leave it out, or set learner to ${owners.join(" or ")}.`
      : "Put the options of your own learner in learner_options.";
    const name = builtIn ? learner : learner.name;
    throw new InputError(`option ${key}`, `It does not apply to the learner ${name}.`, remedy);
  }
  const own = parseWith(
    schemaOf(builtIn ? LEARNERS[learner] : learner),
    { ...nested, ...Object.fromEntries(flat) },
    ({ path, reason, remedy }) => {
      const within = flat.some(([key]) => key === path[0]) ? [] : ["learner_options"];
      return new InputError(`option ${[...within, ...path].join(".")}`, reason, remedy);
    },
  );
  return builtIn ? LEARNERS[learner].create(own) : ownLearner(learner, own);
}
