import type { BasicType, ColumnSource } from "hyparquet-writer";
import { type Column, cellAt, isCategorical, isModelled } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";

const ROW_GROUP = 100_000;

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
