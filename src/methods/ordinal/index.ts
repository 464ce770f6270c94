import type { Method } from "../method.js";
import { fractionalOrdinal } from "./fractional-ordinal.js";
import { patternPropensity } from "./pattern-propensity.js";
import { trendTest } from "./trend-test.js";

export const ORDINAL_METHODS: readonly Method[] = [fractionalOrdinal, patternPropensity, trendTest];
