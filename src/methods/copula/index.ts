import type { Method } from "../method.js";

export const COPULA_METHODS: readonly Method[] = [];
