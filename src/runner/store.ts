// The store: every replicate ever computed for a results folder, so that no run repeats work.
import { closeSync, existsSync, ftruncateSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeAtomically } from "../io/atomic-write.js";
import { fileError } from "../io/file-error.js";
import { InputError } from "../numerics/errors.js";
import type { Labels } from "../study/filter.js";
import type { Series } from "../study/series.js";
import { readText } from "./files.js";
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

function load(file: number, series: ReadonlyMap<string, Series>): ReturnType<typeof scanBlocks> {
  return scanBlocks(file, (block) => {
    if (block.count === 0) series.get(block.key)?.clear();
    else series.get(block.key)?.add(block);
  });
}

/** Reads a store's replicates into `series`, by key, without changing or locking it. */
export function readStore(folder: string, series: ReadonlyMap<string, Series>): void {
  const path = join(folder, "replicates.bin");
  if (!existsSync(path)) return;
  const file = openSync(path, "r");
  try {
    load(file, series);
  } finally {
    closeSync(file);
  }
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
      const { end, damagedBytes } = load(scan, series);
      ftruncateSync(scan, end);
      closeSync(scan);
      this.damagedBytes = damagedBytes;
      this.file = openSync(this.path, "a");
      this.unlock = unlock;
    } catch (error) {
      unlock?.();
      throw fileError(folder, error);
    }
  }

  append(block: StoredBlock): void {
    try {
      writeFileSync(this.file, encodeBlock(block));
    } catch (error) {
      throw fileError(this.path, error);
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
