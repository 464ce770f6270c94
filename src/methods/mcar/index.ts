import type { Method } from "../method.js";

export const MCAR_TESTS: readonly Method[] = [];
