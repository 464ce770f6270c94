import type { z } from "zod";
import type { DataInput } from "../data/from-input.js";
import { dataset } from "../io/announced.js";
import { RandomStream } from "../numerics/random.js";
import { type Amputation, amputeDataset, amputeOptions } from "../study/ampute.js";
import { checkArguments, seedArgument } from "./arguments.js";

export type AmputeOptions = z.input<typeof amputeOptions> & {
  /** The same seed deletes the same cells. Default: 1. */
  readonly seed?: number;
};

export interface Amputed extends Amputation {
  readonly kind: "amputed";
  readonly seed: number;
}

/**
 * Deletes values from complete data by a known mechanism (Schouten, Lugtig and Vink 2018), and
 * reports the achieved rates beside the requested ones.
 *
 * @example
 * const { data, rates } = ampute(complete, { patterns: ["y"], proportion: 0.3, seed: 1 });
 */
export function ampute(input: DataInput, options: AmputeOptions = {}): Amputed {
  checkArguments("ampute", amputeOptions.extend({ seed: seedArgument }), options);
  const { seed = 1, ...settings } = options;
  const random = RandomStream.from(seed, "ampute");
  const amputation = amputeDataset(dataset(input), amputeOptions.parse(settings), random);
  return { kind: "amputed", seed, ...amputation };
}
