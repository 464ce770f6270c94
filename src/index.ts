// The public contract: a name exported here keeps working in every later release.
export * from "./api/analysis.js";
export * from "./api/chained.js";
export * from "./api/charts.js";
export * from "./api/data.js";
export * from "./api/imputation.js";
export * from "./api/likelihood.js";
export * from "./api/nonignorable.js";
export * from "./api/notebook.js";
export * from "./api/quantile-imputation.js";
export * from "./api/scoring.js";
export * from "./api/studies.js";
