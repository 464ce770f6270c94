// The store: every replicate ever computed for a results folder, so that no run repeats work.
import { closeSync, existsSync, ftruncateSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeAtomically } from "../io/atomic-write.js";
import { InputError } from "../numerics/errors.js";
import type { Labels } from "../study/filter.js";
import type { Series } from "../study/series.js";
import { readText, writeError } from "./files.js";
import { takeLock } from "./lock.js";
import { encodeBlock, type StoredBlock, scanBlocks } from "./store-format.js";

export const STORE_FORMAT = 1;

/** Which series a run used, so that its replicates can be read without the study. */
export interface StoreIndex {
  readonly format: number;
  readonly factors: readonly string[];
  readonly series: readonly {
    readonly key: string;
    readonly scenario: Labels;
    readonly method: string;
    readonly estimands: readonly string[];
    readonly replications: number;
  }[];
}

/** A versioned JSON file that Lacuna wrote; one from a later format is refused. */
export function readVersioned<T extends { format: number }>(path: string, newest: number): T {
  const text = readText(path);
  let parsed: T | undefined;
  try {
    parsed = JSON.parse(text);
  } catch {
    parsed = undefined;
  }
  if (typeof parsed?.format !== "number")
    throw new InputError(
      path,
      "The file is damaged, or is not Lacuna's.",
      "Delete it and run the study again.",
    );
  if (parsed.format <= newest) return parsed;
  throw new InputError(
    path,
    `It has format ${parsed.format}, but this version reads up to ${newest}.`,
    "Upgrade lacuna-stats.",
  );
}

/** A record that marks the earlier records of its key as out of date. */
function resetOf(key: string): StoredBlock {
  return {
    key,
    from: 0,
    count: 0,
    outputs: [],
    fields: [],
    failures: [],
    occurrences: [],
    seconds: 0,
    values: new Float64Array(0),
  };
}

/**
 * Visits the blocks of several stores that no reset has outdated, without changing or locking them.
 * Provisional failures come last, so that any real result takes their place.
 */
export function readBlocks(folders: readonly string[], visit: (block: StoredBlock) => void): void {
  const provisional: StoredBlock[] = [];
  for (const folder of folders) {
    const path = join(folder, "replicates.bin");
    if (!existsSync(path)) continue;
    readVersioned(join(folder, "format.json"), STORE_FORMAT);
    const file = openSync(path, "r");
    try {
      const resets = new Map<string, number>();
      const count = ({ key }: StoredBlock, by: number): void =>
        void resets.set(key, (resets.get(key) ?? 0) + by);
      scanBlocks(file, (block) => block.count === 0 && count(block, 1));
      scanBlocks(file, (block) => {
        if (block.count === 0) count(block, -1);
        else if ((resets.get(block.key) ?? 0) > 0) return;
        else if (block.provisional) provisional.push(block);
        else visit(block);
      });
    } finally {
      closeSync(file);
    }
  }
  for (const block of provisional) visit(block);
}

/** Reads stores' replicates into `series`, by key. */
export function readStore(folders: readonly string[], series: ReadonlyMap<string, Series>): void {
  readBlocks(folders, (block) => series.get(block.key)?.add(block));
}

/** A store opened for one run, which alone may write to it until `close`. */
export class Store {
  /** Bytes that failed their check; the replicates in them count as absent. */
  readonly damagedBytes: number;
  private readonly path: string;
  private readonly file: number;
  private readonly unlock: () => void;

  /** Loads what is stored for `series`, and cuts off a tail torn by a crash. */
  constructor(folder: string, series: ReadonlyMap<string, Series>) {
    this.path = join(folder, "replicates.bin");
    const version = join(folder, "format.json");
    let unlock: (() => void) | undefined;
    try {
      mkdirSync(folder, { recursive: true });
      unlock = takeLock(resolve(folder, "lock"));
      if (existsSync(version)) readVersioned(version, STORE_FORMAT);
      else writeAtomically(version, `${JSON.stringify({ format: STORE_FORMAT })}\n`);
      const scan = openSync(this.path, existsSync(this.path) ? "r+" : "w+");
      const { end, damagedBytes } = scanBlocks(scan, (block) => {
        if (block.count === 0) series.get(block.key)?.clear();
        else if (!block.provisional) series.get(block.key)?.add(block);
      });
      ftruncateSync(scan, end);
      closeSync(scan);
      this.damagedBytes = damagedBytes;
      this.file = openSync(this.path, "a");
      this.unlock = unlock;
    } catch (error) {
      unlock?.();
      throw writeError(folder, error);
    }
  }

  append(block: StoredBlock): void {
    try {
      writeFileSync(this.file, encodeBlock(block));
    } catch (error) {
      throw writeError(this.path, error);
    }
  }

  /** Makes later runs ignore what is stored so far under `key`. */
  reset(key: string): void {
    this.append(resetOf(key));
  }

  close(): void {
    closeSync(this.file);
    this.unlock();
  }
}
