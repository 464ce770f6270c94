export { type Amputed, type AmputeOptions, ampute } from "../runner/ampute.js";
export { type AnalysedTerm, type PoolOptions, pool } from "../runner/pool-estimates.js";
export { type McarOptions, type McarTest, testMcar } from "../runner/test-mcar.js";
export { type TermsOptions, type TermsTest, testTerms } from "../runner/test-terms.js";
