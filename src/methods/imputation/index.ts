import type { Method } from "../method.js";

export const IMPUTATION_METHODS: readonly Method[] = [];
