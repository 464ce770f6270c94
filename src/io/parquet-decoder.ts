// Decodes a Parquet file on a thread of its own, which can be stopped if damage sends it astray.
import { parentPort, workerData } from "node:worker_threads";
import * as zlib from "node:zlib";
import { decompress as unzstd } from "fzstd";
import {
  type Compressors,
  type FileMetaData,
  type ParquetParsers,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { checkSize } from "../data/from-input.js";
import { InputError, messageOf } from "../numerics/errors.js";
import { WHOLE_FILE } from "./file-error.js";

/** First the size, then each column in turn; or an error at any point. */
export type Decoded =
  | { readonly kind: "size"; readonly rows: number; readonly columns: number }
  | { readonly kind: "column"; readonly name: string; readonly cells: unknown[] }
  | {
      readonly kind: "error";
      readonly place: string;
      readonly reason: string;
      readonly remedy: string;
    };

const COMPRESSORS: Compressors = {
  GZIP: (bytes) => zlib.gunzipSync(bytes),
  BROTLI: (bytes) => zlib.brotliDecompressSync(bytes),
  ZSTD: (bytes) => unzstd(bytes),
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
  const remedy = "Save it with snappy, gzip or Zstandard compression.";
  throw new InputError(WHOLE_FILE, `It is compressed with ${codec}.`, remedy);
}

async function decode(file: ArrayBuffer, send: (message: Decoded) => void): Promise<void> {
  const metadata = parquetMetadata(file);
  checkCodecs(metadata);
  const rows = Number(metadata.num_rows);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  checkSize(rows, fields.length);
  send({ kind: "size", rows, columns: fields.length });
  for (const field of fields) {
    const { name } = field;
    const finish = finisher(field);
    const chunks: { columnData: ArrayLike<unknown>; rowStart: number }[] = [];
    const options = { file, metadata, compressors: COMPRESSORS, parsers: PARSERS };
    await parquetRead({ ...options, columns: [name], onChunk: (chunk) => chunks.push(chunk) });
    const cells: unknown[] = [];
    for (const { columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
      for (let i = 0; i < columnData.length; i++)
        cells.push((columnData[i] ?? null) === null ? null : finish(columnData[i]));
    }
    if (cells.length !== rows)
      throw new Error(`${name} has ${cells.length} values for ${rows} rows`);
    send({ kind: "column", name, cells });
  }
}

const send = (message: Decoded): void => parentPort?.postMessage(message);
decode(workerData, send).catch((thrown: unknown) => {
  const damaged = new InputError(
    WHOLE_FILE,
    `It cannot be read as Parquet (${messageOf(thrown)}).`,
    "Check that the file is whole, or save it again.",
  );
  const { place, reason, remedy } = thrown instanceof InputError ? thrown : damaged;
  send({ kind: "error", place, reason, remedy });
});
