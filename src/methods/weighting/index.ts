import type { Method } from "../method.js";
import { propensity } from "./propensity.js";

export const WEIGHTING_METHODS: readonly Method[] = [propensity];
