import type { Method } from "../method.js";
import { approximateCopula } from "./approximate-copula.js";
import { gaussianCopula } from "./gaussian-copula.js";

export const COPULA_METHODS: readonly Method[] = [gaussianCopula, approximateCopula];
