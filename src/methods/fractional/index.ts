import type { Method } from "../method.js";

export const FRACTIONAL_METHODS: readonly Method[] = [];
