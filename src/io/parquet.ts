import * as zlib from "node:zlib";
import type { Compressors, FileMetaData, ParquetParsers, SchemaElement } from "hyparquet";
import type { BasicType, ColumnSource } from "hyparquet-writer";
import { type Column, cellAt, isCategorical, isModelled } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { checkSize, locateRow } from "../data/from-input.js";
import type { RawTable } from "../data/infer-types.js";
import { RawColumn } from "../data/raw-column.js";
import { InputError, messageOf } from "../numerics/errors.js";
import { WHOLE_FILE } from "./file-error.js";

const ROW_GROUP = 100_000;
// Node has Zstandard from 22.15.
const unzstd: ((bytes: Uint8Array) => Uint8Array) | undefined = Reflect.get(
  zlib,
  "zstdDecompressSync",
);
const COMPRESSORS: Compressors = {
  GZIP: (bytes) => zlib.gunzipSync(bytes),
  BROTLI: (bytes) => zlib.brotliDecompressSync(bytes),
  ...(unzstd ? { ZSTD: (bytes: Uint8Array) => unzstd(bytes) } : {}),
};

/** ISO text with every digit, where a Date would stop at milliseconds. */
function timestamp(digits: number): (ticks: bigint) => string {
  const perSecond = 10n ** BigInt(digits);
  return (ticks) => {
    const rest = ((ticks % perSecond) + perSecond) % perSecond;
    const seconds = new Date(Number((ticks - rest) / perSecond) * 1000).toISOString().slice(0, -5);
    return seconds + `.${String(rest).padStart(digits, "0")}`.replace(/\.?0*$/, "");
  };
}

const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: timestamp(3),
  timestampFromMicroseconds: timestamp(6),
  timestampFromNanoseconds: timestamp(9),
};

/** Turns a column's decoded values into cells, where the decoder leaves them unfinished. */
function finisher(field: SchemaElement): (value: unknown) => unknown {
  const { logical_type: logical, converted_type: converted } = field;
  if (logical?.type === "TIMESTAMP" && logical.isAdjustedToUTC) return (text) => `${text}Z`;
  const unit = logical?.type === "TIME" ? logical.unit : /^TIME_(.*)/.exec(converted ?? "")?.[1];
  if (unit) {
    const spell = timestamp(unit === "MILLIS" ? 3 : unit === "MICROS" ? 6 : 9);
    return (ticks) => spell(BigInt(ticks as bigint)).slice("1970-01-01T".length);
  }
  if (converted !== "DECIMAL" || field.scale) return (value) => value;
  return (value) => {
    if (Number.isSafeInteger(value)) return value;
    const reason = "It holds decimals too long to be read exactly.";
    throw new InputError(`column "${field.name}"`, reason, "Save it as text or as a double.");
  };
}

function checkCodecs(metadata: FileMetaData): void {
  const known = ["UNCOMPRESSED", "SNAPPY", ...Object.keys(COMPRESSORS)];
  const codec = metadata.row_groups
    .flatMap((group) => group.columns.map((chunk) => chunk.meta_data?.codec))
    .find((name) => name && !known.includes(name));
  if (!codec) return;
  const newer = codec === "ZSTD" ? ", or use Node 22.15 or later" : "";
  const remedy = `Save it with snappy or gzip compression${newer}.`;
  throw new InputError(WHOLE_FILE, `It is compressed with ${codec}.`, remedy);
}

async function readColumns(file: ArrayBuffer): Promise<RawTable> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import("hyparquet");
  const metadata = parquetMetadata(file);
  checkCodecs(metadata);
  const rowCount = Number(metadata.num_rows);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  checkSize(rowCount, fields.length);
  const columns: RawColumn[] = [];
  for (const field of fields) {
    const { name } = field;
    const column = new RawColumn(name, rowCount);
    const finish = finisher(field);
    const chunks: { columnData: ArrayLike<unknown>; rowStart: number }[] = [];
    const options = { file, metadata, compressors: COMPRESSORS, parsers: PARSERS };
    await parquetRead({ ...options, columns: [name], onChunk: (chunk) => chunks.push(chunk) });
    for (const { columnData, rowStart } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
      for (let i = 0; i < columnData.length; i++) {
        const cell = columnData[i];
        if (cell !== null && cell !== undefined) column.set(rowStart + i, finish(cell), locateRow);
      }
    }
    columns.push(column);
  }
  return { columns, rowCount, locate: locateRow };
}

/** Reads a Parquet file of flat columns, one column at a time. */
export async function readParquet(bytes: Buffer): Promise<RawTable> {
  const whole = bytes.length === bytes.buffer.byteLength;
  try {
    return await readColumns((whole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer);
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    const reason = `It cannot be read as Parquet (${messageOf(thrown)}).`;
    throw new InputError(WHOLE_FILE, reason, "Check that the file is whole, or save it again.");
  }
}

function storedType(column: Column): BasicType {
  if (!isModelled(column)) return "STRING";
  if (!isCategorical(column)) return [".imp", ".id"].includes(column.name) ? "INT32" : "DOUBLE";
  if (column.levels.every((level) => typeof level === "number")) return "DOUBLE";
  return column.levels.every((level) => typeof level === "boolean") ? "BOOLEAN" : "STRING";
}

function sourceOf(column: Column, start: number, end: number): ColumnSource {
  const type = storedType(column);
  const data = Array.from({ length: end - start }, (_, i) => {
    const cell = cellAt(column, start + i);
    return type === "STRING" && cell !== null ? String(cell) : cell;
  });
  return { name: column.name, type, data, nullable: true };
}

/** A Parquet file of the blocks, with null for missing. Each piece is overwritten by the next. */
export async function parquetBytes(blocks: Iterable<Dataset>): Promise<Iterable<Uint8Array>> {
  const { ByteWriter, ParquetWriter, schemaFromColumnData } = await import("hyparquet-writer");
  function* pieces(): Generator<Uint8Array> {
    // With a writer that never waits, the library's calls are synchronous.
    const writer = new ByteWriter();
    let parquet: InstanceType<typeof ParquetWriter> | undefined;
    for (const { columns, rowCount } of blocks) {
      parquet ??= new ParquetWriter({
        writer,
        schema: schemaFromColumnData({ columnData: columns.map((x) => sourceOf(x, 0, 0)) }),
      });
      for (let start = 0; start < rowCount; start += ROW_GROUP) {
        const end = Math.min(start + ROW_GROUP, rowCount);
        const columnData = columns.map((column) => sourceOf(column, start, end));
        parquet.write({ columnData, rowGroupSize: ROW_GROUP });
        yield writer.getBytes();
        writer.index = 0;
      }
    }
    parquet?.finish();
    yield writer.getBytes();
  }
  return pieces();
}
