// The public contract: a name exported here keeps working in every later release.
export * from "./api/data.js";
