import { z } from "zod";
import type { Level } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { InputError } from "../../numerics/errors.js";
import { defineMethod } from "../extensions.js";
import type { Method } from "../method.js";
import { requireObserved } from "../respondents.js";
import { parseWith } from "../schema-problem.js";
import { VARIABLE_KINDS, type VariableKind } from "./models/own-draws.js";
import { type OwnLikelihood, ownModel, RANGES } from "./models/own-model.js";
import { drawsOption, ROW_DRAWS } from "./proposal.js";
import { inferenceOptions, likelihoodResult } from "./result.js";

/** A row as `logDensity` sees it: numbers, and for a category its level. */
export type LikelihoodRow<Variables> = {
  readonly [Name in keyof Variables]: Variables[Name] extends "categorical" ? Level : number;
};

/** A model of independent rows, given by the density of one complete row. */
export interface LikelihoodDefinition<
  Variables extends Readonly<Record<string, VariableKind>>,
  Parameter extends string,
> {
  readonly name: string;
  readonly summary?: string;
  /** Raise it when the density changes. */
  readonly revision?: number;
  /**
   * The columns that it reads. The density is conditional on the `fixed` ones, which must be
   * complete, and joint in all the others. A `latent` variable is continuous and never observed.
   */
  readonly variables: Variables;
  /** Each one's starting value, with its range if that is not the whole line. */
  readonly parameters: Readonly<
    Record<
      Parameter,
      | number
      | {
          readonly start: number;
          readonly range: "real" | "positive" | "probability" | "correlation";
        }
    >
  >;
  /** With its constants, if BIC is to be compared; -Infinity for an impossible row. */
  logDensity(
    row: LikelihoodRow<Variables>,
    parameters: Readonly<Record<Parameter, number>>,
  ): number;
}

const definitionSchema = z.strictObject({
  name: z.string().min(1),
  summary: z.string().optional(),
  revision: z.number().optional(),
  variables: z.record(z.string(), z.enum(VARIABLE_KINDS)),
  parameters: z.record(
    z.string(),
    z.union([
      z.number().transform((start) => ({ start, range: "real" as const })),
      z.strictObject({
        start: z.number(),
        range: z.enum(["real", "positive", "probability", "correlation"]),
      }),
    ]),
  ),
  logDensity: z.unknown(),
});

function checked(definition: unknown): OwnLikelihood {
  const refuse = (key: string, reason: string, remedy: string): InputError =>
    new InputError(key ? `${key} of defineLikelihood` : "defineLikelihood", reason, remedy);
  const own = parseWith(definitionSchema, definition, ({ path, reason, remedy }) =>
    refuse(path.join("."), reason, remedy),
  );
  if (typeof own.logDensity !== "function")
    throw refuse("logDensity", "It is not a function.", "Write logDensity(row, parameters).");
  if (Object.keys(own.parameters).length === 0)
    throw refuse("parameters", "There are none.", "Give each with its starting value.");
  if (Object.values(own.variables).every((kind) => kind === "fixed" || kind === "latent"))
    throw refuse(
      "variables",
      "No column is modelled.",
      "Make one continuous, count or categorical.",
    );
  for (const [term, { start, range }] of Object.entries(own.parameters)) {
    if (Number.isFinite(RANGES[range][1](start))) continue;
    throw refuse(`parameters.${term}`, `${start} is not inside the range ${range}.`, "Move it.");
  }
  return own as OwnLikelihood;
}

function checkColumns(data: Dataset, { variables }: OwnLikelihood): void {
  for (const [name, kind] of Object.entries(variables)) {
    if (kind === "latent") continue;
    const column = data.modelled(name);
    if (kind === "fixed")
      requireObserved(data, [name], "fixed in the likelihood", "Model its distribution too.");
    const textual = "levels" in column && column.levels.some((level) => typeof level === "string");
    const broken = kind === "count" && column.values.some((x) => x < 0 || x % 1 > 0);
    if (broken || (textual && kind !== "categorical")) {
      const remedy = `Call it ${textual ? "categorical" : "continuous"} in the likelihood.`;
      const reason = `Its values are not ${textual ? "numbers" : "counts"}.`;
      throw new InputError(`column "${name}"`, reason, remedy);
    }
  }
}

/**
 * Makes a method that fits your own model by parametric fractional imputation (Kim 2011; Yang and
 * Kim 2016), assuming missingness at random. It takes the options `m`, `interval` and `hypothesis`.
 *
 * @example
 * const waiting = defineLikelihood({
 *   name: "waiting",
 *   variables: { x: "fixed", y: "continuous" },
 *   parameters: { a: 0, b: 0 },
 *   logDensity: ({ x, y }, { a, b }) => (y < 0 ? -Infinity : a + b * x - y * Math.exp(a + b * x)),
 * });
 * await estimate(data, { method: waiting, estimand: ["parameter(model)", "mean(y)"] });
 */
export function defineLikelihood<
  const Variables extends Readonly<Record<string, VariableKind>>,
  Parameter extends string,
>(definition: LikelihoodDefinition<Variables, Parameter>): Method {
  const own = checked(definition);
  const options = z.strictObject({
    m: drawsOption.default(ROW_DRAWS).describe("Imputed values for each incomplete row."),
    ...inferenceOptions.shape,
  });
  return defineMethod<z.infer<typeof options>>({
    name: own.name,
    summary: definition.summary,
    revision: definition.revision,
    options,
    validFor: [...DATA_KINDS, "parameter", "test"],
    survey: "weighted",
    run(data, given, context) {
      checkColumns(data, own);
      const model = ownModel(data, own, { m: given.m, proposal: "t", random: context.random });
      return likelihoodResult(data, model, given, context);
    },
  });
}
