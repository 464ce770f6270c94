import type { StudyResult } from "../report/study-result.js";
import type { LoadedStudy } from "./load-study.js";
import type { RunRecord } from "./run-record.js";

export async function writeReport(
  ...parts: [string, LoadedStudy, StudyResult, RunRecord]
): Promise<void> {
  void parts;
}
