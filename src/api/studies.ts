export type { Comparison, MethodEstimate } from "../report/comparison-report.js";
export { toLatex } from "../report/latex.js";
export { toMarkdown } from "../report/markdown.js";
export type { MethodDescription } from "../report/method-reference.js";
export type { Score } from "../report/scoreboard.js";
export type { StudyResult } from "../report/study-result.js";
export type { Table } from "../report/table.js";
export { toTerminal } from "../report/terminal.js";
export type { Verification } from "../report/verification.js";
export { checkStudy, type StudyCheck } from "../runner/check-study.js";
export { type CompareOptions, compare } from "../runner/compare/compare.js";
export { exportReplicates } from "../runner/export-replicates.js";
export { listMethods } from "../runner/list-methods.js";
export type { InlineStudy, StudyInput } from "../runner/load-study.js";
export { type MergeOptions, mergeShards } from "../runner/merge.js";
export { type Replay, type ReplayOptions, replayStudy } from "../runner/replay.js";
export {
  type RunOptions,
  runShard,
  runStudy,
  type ShardOptions,
  type ShardResult,
} from "../runner/run-study.js";
export type { Progress } from "../runner/schedule.js";
export { scoreboard } from "../runner/scoreboard.js";
export { initStudy } from "../runner/starter.js";
export { type SubmitOptions, type SubmitResult, submitStudy } from "../runner/submit.js";
export { type VerifyOptions, verifyStudy } from "../runner/verify.js";
export type { StudyOptions } from "../runner/work.js";
export type { RankingRow, Standing } from "../study/compare/ranking.js";
export type { ComparisonRow } from "../study/comparison.js";
export type { ReplicateSet, SummaryRow } from "../study/summary.js";
export type { Verdict } from "../study/verdict.js";
