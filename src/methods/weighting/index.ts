import type { Method } from "../method.js";
import { augmentedPropensity } from "./augmented-propensity.js";
import { doublyRobust } from "./doubly-robust.js";
import { optimalPropensity } from "./optimal-propensity.js";
import { propensity } from "./propensity.js";

export const WEIGHTING_METHODS: readonly Method[] = [
  propensity,
  augmentedPropensity,
  doublyRobust,
  optimalPropensity,
];
