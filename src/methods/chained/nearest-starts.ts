import { gowerNeighbours } from "../../models/vine/gower.js";
import type { RandomStream } from "../../numerics/random.js";
import { gather } from "../../numerics/vectors.js";
import type { ColumnModel } from "./plan.js";
import type { Variable } from "./variable.js";

/** For each hole of a model's column, the values that it may start from. */
export type StartingPools = (model: ColumnModel) => readonly Float64Array[];

/** The values of each hole's nearest donors on its column's predictors, found when first needed. */
export function nearestStarts(variables: readonly Variable[], donors: number): StartingPools {
  const found = new Map<number, Float64Array[]>();
  return ({ target, predictors }) => {
    const [own, ...others] = [target, ...predictors].map((index) => ({
      values: variables[index].values,
      nominal: variables[index].type === "nominal",
    }));
    const pools =
      found.get(target) ??
      gowerNeighbours(own, others, donors).map((rows) => gather(own.values, rows));
    found.set(target, pools);
    return pools;
  };
}

export function fillFromPools(
  current: Float64Array,
  rows: Int32Array,
  pools: readonly Float64Array[],
  [low, high]: ColumnModel["bounds"],
  random: RandomStream,
): void {
  pools.forEach((pool, i) => {
    current[rows[i]] = Math.min(Math.max(pool[random.index(pool.length)], low), high);
  });
}
