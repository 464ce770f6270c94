// The replicate file, format 1: records one after another, each
//   "LCN1" | header length | values length | CRC-32 of the rest | JSON header | 64-bit floats
// with lengths in bytes and every number little-endian. The header is a Block less its values,
// plus the key of its series.
import { fstatSync, readSync } from "node:fs";
import { crc32 } from "node:zlib";
import type { Block } from "../study/series.js";

const MAGIC = Buffer.from("LCN1");
const PREFIX_BYTES = 16;
const SEARCH_BYTES = 1 << 16;

export interface StoredBlock extends Block {
  readonly key: string;
}

export function encodeBlock({ values, ...header }: StoredBlock): Buffer {
  const text = Buffer.from(JSON.stringify(header));
  const record = Buffer.alloc(PREFIX_BYTES + text.length + values.byteLength);
  MAGIC.copy(record);
  record.writeUInt32LE(text.length, 4);
  record.writeUInt32LE(values.byteLength, 8);
  text.copy(record, PREFIX_BYTES);
  const start = PREFIX_BYTES + text.length;
  for (let i = 0; i < values.length; i++) record.writeDoubleLE(values[i], start + 8 * i);
  record.writeUInt32LE(crc32(record.subarray(PREFIX_BYTES)), 12);
  return record;
}

function readAt(file: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(file, buffer, 0, length, position));
}

function decodeAt(
  file: number,
  position: number,
  size: number,
): { block: StoredBlock; end: number } | undefined {
  const prefix = readAt(file, position, PREFIX_BYTES);
  if (prefix.length < PREFIX_BYTES || !prefix.subarray(0, 4).equals(MAGIC)) return undefined;
  const [textBytes, valueBytes] = [prefix.readUInt32LE(4), prefix.readUInt32LE(8)];
  const end = position + PREFIX_BYTES + textBytes + valueBytes;
  if (end > size || textBytes === 0 || valueBytes % 8 !== 0) return undefined;
  const body = readAt(file, position + PREFIX_BYTES, textBytes + valueBytes);
  if (crc32(body) !== prefix.readUInt32LE(12)) return undefined;
  try {
    const header = JSON.parse(body.toString("utf8", 0, textBytes)) as Omit<StoredBlock, "values">;
    const values = new Float64Array(valueBytes / 8).map((_, i) =>
      body.readDoubleLE(textBytes + 8 * i),
    );
    // The checksum does not cover the lengths, so they are checked against the header.
    const expected =
      header.count * (header.outputs.length * header.fields.length + header.occurrences.length);
    return expected === values.length ? { block: { ...header, values }, end } : undefined;
  } catch {
    return undefined;
  }
}

function nextMagic(file: number, from: number, size: number): number {
  for (let position = from; position < size; position += SEARCH_BYTES) {
    const found = readAt(file, position, SEARCH_BYTES + MAGIC.length).indexOf(MAGIC);
    if (found >= 0) return position + found;
  }
  return size;
}

/** Visits every sound record, stepping over damage. `end` is where the last sound one ends. */
export function scanBlocks(
  file: number,
  visit: (block: StoredBlock) => void,
): { end: number; damagedBytes: number } {
  const { size } = fstatSync(file);
  let [position, end, sound] = [0, 0, 0];
  while (position < size) {
    const record = decodeAt(file, position, size);
    if (!record) {
      position = nextMagic(file, position + 1, size);
      continue;
    }
    visit(record.block);
    sound += record.end - position;
    position = end = record.end;
  }
  return { end, damagedBytes: size - sound };
}
