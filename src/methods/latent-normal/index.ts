import type { Method } from "../method.js";
import { gerbil } from "./gerbil.js";
import { latentNormal } from "./latent-normal.js";
import { rankCopula } from "./rank-copula.js";

export const LATENT_NORMAL_METHODS: readonly Method[] = [gerbil, latentNormal, rankCopula];
