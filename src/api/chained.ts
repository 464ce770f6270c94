export type { ChainedDetails } from "../methods/chained/chained.js";
export type { Trace } from "../methods/chained/convergence.js";
export { type ImputeNewOptions, imputeNew } from "../runner/impute-new.js";
