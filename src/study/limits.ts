/** Past these a study is refused at once. They are far beyond any study in the literature. */
export const STUDY_LIMITS = {
  fileBytes: 1_000_000,
  aliases: 10_000,
  /** Values in the file once aliases are expanded. */
  values: 200_000,
  nesting: 40,
  scenarios: 20_000,
  rows: 10_000_000,
  variables: 2000,
  /** Rows times variables in one dataset. */
  cells: 200_000_000,
  replications: 10_000_000,
  /** Replications summed over scenarios and methods, times estimands: all are held in memory. */
  estimates: 200_000_000,
} as const;
