import type { Method } from "../method.js";

export const LIKELIHOOD_METHODS: readonly Method[] = [];
