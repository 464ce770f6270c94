import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { FitError, InputError } from "../numerics/errors.js";
import type { StudyResult } from "../report/study-result.js";
import type { Block } from "../study/series.js";
import { checkArguments, pluginsArgument } from "./arguments.js";
import { filesUnder } from "./files.js";
import { type LoadedStudy, loadStudyText } from "./load-study.js";
import { extensionKey, loadPlugins } from "./plugins.js";
import { specHash } from "./run-record.js";
import { executeRun, type RunOptions } from "./run-study.js";

import { methodHashes, SHARD_FORMAT, type ShardRecord, shardProgress } from "./shard.js";
import { readBlocks, readStore, readVersioned } from "./store.js";
import { findStudy } from "./study-path.js";
import { distinctUnits, planWork, type Unit } from "./work.js";

export interface MergeOptions
  extends Pick<RunOptions, "out" | "plugins" | "dataDir" | "force" | "failOn"> {
  /** Where the study file now is, if it has moved; its published tables are read from beside it. */
  readonly study?: string;
  /** Use only the shards of a split into this many, leaving out those of earlier splits. */
  readonly shards?: number;
}

const mergeOptions = z.strictObject({
  out: z.union([z.string().min(1), z.literal(false)]).optional(),
  study: z.string().optional(),
  shards: z.int().min(1).optional(),
  plugins: pluginsArgument,
  dataDir: z.string().optional(),
  force: z.boolean().optional(),
  failOn: z.literal("differs").optional(),
});

interface Found extends ShardRecord {
  readonly folder: string;
}

const LISTED_SHARDS = 20;

function findShards(folders: readonly string[]): Found[] {
  if (folders.length === 0)
    throw new InputError("merge", "No folder was given.", "Give the shards' folders.");
  return folders.flatMap((root) => {
    const paths = filesUnder(root, /^shard\.json$/).map((path) => join(root, path));
    if (paths.length === 0)
      throw new InputError(
        root,
        "There is no shard here.",
        "Give a folder that `run --shard` wrote, or one that holds such folders.",
      );
    return paths.map((path) => ({
      ...readVersioned<ShardRecord>(path, SHARD_FORMAT),
      folder: dirname(path),
    }));
  });
}

/** Why a shard does not belong with another run, in the words that help most. */
function mismatch(
  shard: ShardRecord,
  other: Omit<ShardRecord, "index" | "count">,
): string | undefined {
  if (shard.specHash === other.specHash) return undefined;
  if (shard.seed !== other.seed) return `its seed is ${shard.seed}, not ${other.seed}`;
  if (JSON.stringify(shard.selection) !== JSON.stringify(other.selection)) {
    return `it was run with ${JSON.stringify(shard.selection)}, not ${JSON.stringify(other.selection)}`;
  }
  if (shard.text !== other.text) return "it is of another study, or another version of the file";
  const changed = Object.keys(other.methodHashes).filter(
    (label) => shard.methodHashes[label] !== other.methodHashes[label],
  );
  return `it comes from another revision of ${changed.join(", ") || "Lacuna"}, or from other plugin or data files`;
}

function requireSame(
  shards: readonly Found[],
  other: Omit<ShardRecord, "index" | "count">,
  name: string,
): void {
  for (const shard of shards) {
    const reason = mismatch(shard, other);
    if (reason)
      throw new InputError(
        shard.folder,
        `This shard does not match ${name}: ${reason}.`,
        "Run it again, or leave it out.",
      );
  }
}

async function studyOf(shard: Found, options: MergeOptions): Promise<LoadedStudy> {
  const given = (await loadPlugins(options.plugins)).extensions.map(extensionKey);
  const absent = shard.plugins.find((key) => !given.includes(key));
  if (absent)
    throw new InputError(
      shard.folder,
      `The shard was run with the plugin ${absent}.`,
      "Give merge the same --plugin.",
    );
  const file =
    options.study ?? shard.paths.find((path) => existsSync(findStudy(path))) ?? shard.paths[0];
  return loadStudyText(shard.text, file, { ...options, seed: shard.seed });
}

function requireComplete(shards: readonly Found[], units: readonly Unit[]): void {
  const series = new Map(units.map((unit) => [unit.key, unit.series]));
  readStore(
    shards.map(({ folder }) => join(folder, "store")),
    series,
  );
  if (units.every((unit) => unit.series.done === unit.series.replications)) return;
  const { count } = shards[0];
  const gaps = Array.from({ length: count }, (_, k) => k + 1).flatMap((index) => {
    const { done, total } = shardProgress(units, { index, count });
    if (done === total) return [];
    return shards.some((shard) => shard.index === index && shard.count === count)
      ? `${index}/${count} is unfinished (${done} of ${total})`
      : `${index}/${count} is missing`;
  });
  const rest = gaps.length > LISTED_SHARDS ? `, and ${gaps.length - LISTED_SHARDS} more` : "";
  throw new FitError(
    `The shards are incomplete: shard ${gaps.slice(0, LISTED_SHARDS).join(", shard ")}${rest}. Run those, then merge again.`,
  );
}

/**
 * Joins shards, in any order and with any duplicates, into the results that one run would give.
 * Each folder is a shard's, or holds shards' folders at any depth.
 */
export async function mergeShards(
  folders: readonly string[],
  options: MergeOptions = {},
): Promise<StudyResult> {
  checkArguments("mergeShards", mergeOptions, options);
  const shards = findShards(folders).filter(({ count }) => count === (options.shards ?? count));
  if (shards.length === 0)
    throw new InputError(
      folders.join(", "),
      `No shard here is one of ${options.shards}.`,
      "Run them first.",
    );
  const [first] = shards;
  requireSame(shards, first, first.folder);
  const loaded = await studyOf(first, options);
  const units = planWork(loaded, first.selection);
  requireSame(
    [first],
    { ...first, specHash: specHash(loaded, units), methodHashes: methodHashes(loaded, units) },
    "this installation",
  );
  const distinct = distinctUnits(units);
  requireComplete(shards, distinct);
  for (const { series } of distinct) series.clear();
  const supply = (deliver: (key: string, block: Block) => void): void =>
    readBlocks(
      shards.map(({ folder }) => join(folder, "store")),
      (block) => deliver(block.key, block),
    );
  const { out, force, failOn } = options;
  return executeRun({
    loaded,
    units,
    options: { ...first.selection, out, force, failOn, workers: 1, onProgress: () => {} },
    supply,
  });
}
