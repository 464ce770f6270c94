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
