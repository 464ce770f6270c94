import type { Method } from "../method.js";

export const VINE_METHODS: readonly Method[] = [];
