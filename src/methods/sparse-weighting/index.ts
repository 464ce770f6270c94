import type { Method } from "../method.js";

export const SPARSE_WEIGHTING_METHODS: readonly Method[] = [];
