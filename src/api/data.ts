export type {
  CarriedColumn,
  CategoricalColumn,
  Cell,
  Column,
  ColumnType,
  Level,
  NumericColumn,
} from "../data/column.js";
export { Dataset } from "../data/dataset.js";
export type { ColumnDescription, Description } from "../data/describe.js";
export type { DataInput } from "../data/from-input.js";
export type { DatasetOptions } from "../data/input-options.js";
export { longFormat } from "../data/long-format.js";
export { dataset, describe } from "../io/announced.js";
export { toDanfo } from "../io/danfo.js";
export { readData } from "../io/read-data.js";
export type { ReadOptions } from "../io/read-options.js";
export { type WriteOptions, writeData } from "../io/write-data.js";
