// The options that the mixture methods share.
import { z } from "zod";
import { DATA_KINDS, type EstimandKind } from "../../estimands/estimand.js";

const size = z.int().min(1).max(50);
const range = z
  .strictObject({ from: size.default(1), to: size })
  .refine(({ from, to }) => from <= to, "Its from must not exceed its to.");

export const COVARIANCES = ["separate", "shared", "either"] as const;

export const mixtureOptions = z.strictObject({
  components: z
    .union([size, z.array(size).min(1), range])
    .default({ from: 1, to: 10 })
    .describe("The number of components, or a list or range {from, to} that BIC chooses among."),
  covariance: z
    .enum(COVARIANCES)
    .default("separate")
    .describe("Each component has its own covariance, all share one, or BIC chooses either."),
  form: z
    .enum(["fractional", "mean"])
    .default("fractional")
    .describe(
      "fractional gives an incomplete row weighted draws and suits any estimand; mean fills each hole with its conditional mean and suits only means.",
    ),
  m: z
    .int()
    .min(2)
    .max(10_000)
    .default(50)
    .describe("About how many draws an incomplete row gets in the fractional form."),
  starts: z
    .int()
    .min(1)
    .max(1000)
    .default(4)
    .describe("Starts of EM for each number of components."),
  iterations: z.int().min(1).default(1000).describe("The most iterations in one run of EM."),
  variance: z
    .enum(["jackknife", "none"])
    .default("jackknife")
    .describe("The jackknife refits the chosen mixture. A design's own replicates take its place."),
  groups: z
    .union([z.int().min(2), z.literal("all")])
    .optional()
    .describe(
      "Groups of rows or clusters that the jackknife deletes in turn; all deletes them singly. Default: as the design asks, else 100.",
    ),
});

export type MixtureOptions = z.infer<typeof mixtureOptions>;

/** The numbers of components on offer, in increasing order. */
export function sizesOf(components: MixtureOptions["components"]): number[] {
  if (typeof components === "number") return [components];
  if (Array.isArray(components)) return [...new Set(components)].sort((a, b) => a - b);
  const { from, to } = components;
  return Array.from({ length: to - from + 1 }, (_, k) => from + k);
}

/** What both methods declare alike. */
export const MIXTURE_ENTRY = {
  revision: 1,
  validFor: DATA_KINDS,
  survey: "weighted",
  restriction: ({
    form,
  }: MixtureOptions): { when: string; validFor: readonly EstimandKind[] } | undefined =>
    form === "mean" ? { when: "with form mean", validFor: ["mean"] } : undefined,
} as const;
