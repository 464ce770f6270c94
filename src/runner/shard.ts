// One of N shares of a run, in a folder of its own until `merge` joins them.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeAtomically } from "../io/atomic-write.js";
import { InputError } from "../numerics/errors.js";
import type { LoadedStudy } from "./load-study.js";
import { extensionKey } from "./plugins.js";
import { departures } from "./results-folder.js";
import { methodHash, packageVersion, specHash, unitsOf } from "./run-record.js";
import type { Selection, Unit } from "./work.js";

export const SHARD_FORMAT = 1;
export const MOST_SHARDS = 100_000;

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

/** shard.json: with the published tables, all that `merge` needs to finish the run. */
export interface ShardRecord extends Shard {
  readonly format: number;
  readonly version: string;
  readonly seed: number;
  readonly selection: Selection;
  readonly specHash: string;
  readonly methodHashes: Readonly<Record<string, string>>;
  readonly plugins: readonly string[];
  /** The study's path as given, and in full. */
  readonly paths: readonly string[];
  readonly text: string;
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InputError(
    "option shard",
    `"${text}" is not a shard.`,
    "Write I/N with I from 1 to N, as in 2/8.",
  );
}

export function shardFolder(results: string, { index, count }: Shard): string {
  return join(results, `shard-${index}-of-${count}`);
}

/**
 * The first and last replicate of a unit that a shard computes. Every shard gets a slice of every
 * scenario, so their costs are alike; the slices rotate, so that remainders even out too.
 */
export function shareOf(
  { scenario, series }: Unit,
  { index, count }: Shard,
): [first: number, last: number] {
  const { replications } = series;
  const slice = (index - 1 + scenario * (count - (replications % count))) % count;
  const start = (k: number): number =>
    k * Math.floor(replications / count) + Math.min(k, replications % count);
  return [start(slice) + 1, start(slice + 1)];
}

/** How many of a shard's replicates the units' series hold, and how many it has in all. */
export function shardProgress(
  units: readonly Unit[],
  shard: Shard,
): { done: number; total: number } {
  let [done, total] = [0, 0];
  for (const unit of units) {
    const [first, last] = shareOf(unit, shard);
    total += last - first + 1;
    for (let i = first - 1; i < last; i++) done += unit.series.present[i];
  }
  return { done, total };
}

export function methodHashes(
  { study }: LoadedStudy,
  units: readonly Unit[],
): Record<string, string> {
  return Object.fromEntries(
    study.methodLabels.map((label) => [label, methodHash(unitsOf(units, label))]),
  );
}

export function writeShardRecord(
  folder: string,
  loaded: LoadedStudy,
  units: readonly Unit[],
  selection: Selection,
  shard: Shard,
): void {
  const { study, file, plugins } = loaded;
  const record: ShardRecord = {
    format: SHARD_FORMAT,
    version: packageVersion(),
    ...shard,
    seed: study.seed,
    selection: departures(loaded, units, selection),
    specHash: specHash(loaded, units),
    methodHashes: methodHashes(loaded, units),
    plugins: plugins.extensions.map(extensionKey),
    paths: file === undefined ? [] : [file, ...(existsSync(file) ? [resolve(file)] : [])],
    text: study.source.text,
  };
  writeAtomically(join(folder, "shard.json"), `${JSON.stringify(record, null, 2)}\n`);
}
