import type { Method } from "../method.js";

export const BAYESIAN_WEIGHTING_METHODS: readonly Method[] = [];
