import type { Method } from "../method.js";

export const HOT_DECK_METHODS: readonly Method[] = [];
