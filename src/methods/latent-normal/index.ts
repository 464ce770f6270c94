import type { Method } from "../method.js";

export const LATENT_NORMAL_METHODS: readonly Method[] = [];
