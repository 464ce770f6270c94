import type { Method } from "../method.js";

export const ORDINAL_METHODS: readonly Method[] = [];
