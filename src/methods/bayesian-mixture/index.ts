import type { Method } from "../method.js";

export const BAYESIAN_MIXTURE_METHODS: readonly Method[] = [];
