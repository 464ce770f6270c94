export type { PercentileScores, Polarities } from "../estimands/percentile-scores.js";
export { percentileScores } from "../runner/percentile-scores.js";
