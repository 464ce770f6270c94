import {
  checkDatasetOptions,
  checkOption,
  DATASET_OPTIONS,
  type DatasetOptions,
} from "../data/input-options.js";
import type { Report } from "./notices.js";

export interface ReadOptions extends DatasetOptions {
  /** Of a text file, such as `windows-1252` or `gbk`. Default: detected. */
  readonly encoding?: string;
  /** One character. Default: detected among comma, semicolon, tab and `|`. */
  readonly delimiter?: string;
  /** The line or row of column names, from 1, or false if there is none. Default: detected. */
  readonly header?: number | false;
  /** A workbook's sheet, by name or counted from 1. Default: the first with a table. */
  readonly sheet?: string | number;
}

/** Options that have been checked, with somewhere for diagnostics to go. */
export type Reading = ReadOptions & { readonly onDiagnostic: Report };

export function checkReadOptions(options: ReadOptions): void {
  checkDatasetOptions(options, [...DATASET_OPTIONS, "encoding", "delimiter", "header", "sheet"]);
  const { encoding, delimiter, header, sheet } = options;
  const counts = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 1;
  checkOption("encoding", encoding, typeof encoding === "string", 'a name such as "windows-1252"');
  const single = typeof delimiter === "string" && /^[\t !#-~]$/.test(delimiter);
  checkOption("delimiter", delimiter, single, "one ASCII character other than a quote");
  checkOption("header", header, header === false || counts(header), "a line from 1, or false");
  checkOption("sheet", sheet, typeof sheet === "string" || counts(sheet), "a name or a number");
}
