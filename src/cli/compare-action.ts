import { existsSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { InputError } from "../numerics/errors.js";
import { comparisonParts } from "../report/comparison-report.js";
import { executeComparison, prepareComparison, withScratch } from "../runner/compare/compare.js";
import { STUDY_FILE } from "../runner/compare/folder.js";
import { parseShard } from "../runner/shard.js";
import { withFile } from "./data-actions.js";
import { type DesignFlags, designOf } from "./design-flags.js";
import { print, printJson, printParagraph, printTable, tell } from "./output.js";
import type { ReadFlags } from "./read-flags.js";
import { type RunFlags, runOne, tellIncidents, watched } from "./run-action.js";
import { selectionOf } from "./selection-flags.js";

interface CompareFlags extends ReadFlags, DesignFlags, RunFlags {
  readonly estimand: string[];
  readonly budget?: string;
  readonly level?: number;
  readonly json?: boolean;
}

export function compareFile(file: string, flags: CompareFlags): Promise<void> {
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  if (shard && flags.replications === undefined)
    throw new InputError(
      "--shard",
      "A budget would size each shard's study differently.",
      "Give --replications too.",
    );
  const { dataDir, ...selection } = selectionOf(flags);
  const path =
    dataDir !== undefined && existsSync(resolve(dataDir, file)) ? resolve(dataDir, file) : file;
  const { estimand, budget, level, replications, workers, fresh, force, timeout } = flags;
  const { out = join("results", `${basename(file, extname(file))}-compare`) } = flags;
  return withFile(path, flags, async (data) => {
    const design = designOf(flags, data);
    const options = {
      ...selection,
      estimand,
      budget,
      level,
      design,
      replications,
      workers,
      fresh,
      force,
      timeout,
      out,
    };
    process.stderr.write("Trying each method on your data.\n");
    const prepared = await withScratch((scratch) => prepareComparison(data, options, out, scratch));
    if (shard) return runOne(prepared.run, flags, shard);
    const comparison = await watched(prepared.run, (run) =>
      executeComparison({ ...prepared, run }),
    );
    const { results, ...rest } = comparison;
    if (flags.json) printJson({ ...rest, directory: out });
    for (const part of comparisonParts(comparison)) {
      if (typeof part === "object" && "level" in part) tell(part.level, part.message);
      else if (!flags.json) {
        if (typeof part === "string") printParagraph(part, "");
        else printTable(part);
        print();
      }
    }
    for (const notice of results.notices) tell("note", notice);
    tellIncidents({ ...results, diagnostics: [] }, flags);
    process.stderr.write(
      `Report: ${join(out, "report.html")}\nStudy, to edit and rerun: ${join(out, STUDY_FILE)}\n`,
    );
  });
}
