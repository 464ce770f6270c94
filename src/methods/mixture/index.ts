import type { Method } from "../method.js";

export const MIXTURE_METHODS: readonly Method[] = [];
