import type { Method } from "../method.js";
import { conditionalCopula } from "./conditional-copula.js";

export const VINE_METHODS: readonly Method[] = [conditionalCopula];
