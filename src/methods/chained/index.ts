import type { Method } from "../method.js";

export const CHAINED_METHODS: readonly Method[] = [];
