import type { Method } from "../method.js";
import { conditionalMixture } from "./conditional-mixture.js";
import { gaussianMixture } from "./gaussian-mixture.js";

export const MIXTURE_METHODS: readonly Method[] = [gaussianMixture, conditionalMixture];
