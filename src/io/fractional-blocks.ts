// Replicate weights are computed by column but written by row, so they are turned round on disk.
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { Column } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { requireFreeNames } from "../data/long-format.js";
import { type FileReplicates, REPLICATE_PREFIX } from "../methods/fractional/fractional-file.js";
import { filled } from "../numerics/vectors.js";
import { fileError } from "./file-error.js";

/** Replicate weights in memory at a time. */
const BLOCK_CELLS = 1 << 20;

/** A file beside `path` that has no name, so that nothing is left behind however the run ends. */
function openScratch(path: string): number {
  fs.mkdirSync(dirname(path), { recursive: true });
  const name = join(dirname(path), `.lacuna-${randomBytes(6).toString("hex")}.tmp`);
  const file = fs.openSync(name, "wx+", 0o600);
  fs.unlinkSync(name);
  return file;
}

function* blocksOf(
  rows: Dataset,
  names: readonly string[],
  scale: number,
  scratch: number,
  size: number,
): Generator<Dataset> {
  const store = new Float64Array(size * names.length);
  for (let start = 0; start < rows.rowCount; start += size) {
    const length = Math.min(size, rows.rowCount - start);
    const replicates = names.map((name, k): Column => {
      const values = store.subarray(k * size, k * size + length);
      const position = (k * rows.rowCount + start) * values.BYTES_PER_ELEMENT;
      fs.readSync(scratch, values, 0, values.byteLength, position);
      return { name, type: "continuous", values };
    });
    yield rows
      .take(Int32Array.from({ length }, (_, i) => start + i))
      .withColumns([
        { name: ".scale", type: "continuous", values: filled(length, scale) },
        ...replicates,
      ]);
  }
}

/**
 * Hands `write` the rows in `count` blocks, each with the columns `.scale`, `.rep1`, `.rep2`, …
 * A block is overwritten by the next.
 */
export async function withFractionalBlocks(
  rows: Dataset,
  { count, scale, weightsAt }: FileReplicates,
  path: string,
  write: (blocks: Iterable<Dataset>, count: number) => Promise<void>,
): Promise<void> {
  const names = Array.from({ length: count }, (_, k) => `${REPLICATE_PREFIX}${k + 1}`);
  // Any column named like a replicate would be taken for one.
  const alike = rows.names.filter((name) => /^\.rep\W*_?\d+$/.test(name));
  requireFreeNames(rows, [".scale", ...alike]);
  const blocks = Math.ceil((rows.rowCount * (count + 1)) / BLOCK_CELLS);
  let scratch: number | undefined;
  try {
    scratch = openScratch(path);
    for (let k = 0; k < count; k++) fs.writeFileSync(scratch, weightsAt(k));
    await write(blocksOf(rows, names, scale, scratch, Math.ceil(rows.rowCount / blocks)), blocks);
  } catch (thrown) {
    throw fileError(path, thrown);
  } finally {
    if (scratch !== undefined) fs.closeSync(scratch);
  }
}
