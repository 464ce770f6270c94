import type { Method } from "../method.js";
import { little } from "./little.js";

export const MCAR_TESTS: readonly Method[] = [little];
