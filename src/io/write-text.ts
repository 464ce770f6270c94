import { type Column, isCategorical, isModelled, type Level } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { spellNumber } from "../data/number-text.js";
import { numberWriter } from "../data/spelling.js";

/** How one text format writes each kind of cell. */
interface Dialect {
  readonly missing: string;
  text(text: string): string;
  /** A number or boolean, given how its file spelled it. */
  value(value: number | boolean, spelled: string): string;
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const JSON_DIALECT: Dialect = {
  missing: "null",
  text: (text) => JSON.stringify(text),
  value: (value, spelled) => (JSON_NUMBER.test(spelled) ? spelled : JSON.stringify(value)),
};

function cellWriter(column: Column, dialect: Dialect): (row: number) => string {
  const { missing } = dialect;
  if (!isModelled(column)) {
    return (row) => {
      const cell = column.cells[row];
      return cell === null ? missing : dialect.text(cell);
    };
  }
  const { values } = column;
  if (!isCategorical(column)) {
    const spell = numberWriter(column);
    return (row) => (Number.isNaN(values[row]) ? missing : dialect.value(values[row], spell(row)));
  }
  const label = (level: Level): string => {
    if (typeof level === "string") return dialect.text(level);
    const usual = typeof level === "number" ? spellNumber(level) : String(level).toUpperCase();
    return dialect.value(level, column.spelling?.get(level) ?? usual);
  };
  const labels = column.levels.map(label);
  return (row) => (Number.isNaN(values[row]) ? missing : labels[values[row]]);
}

/** Each row's cells, with `before[j]` in front of cell j. */
function* lines(data: Dataset, dialect: Dialect, before: readonly string[]): Generator<string> {
  const writers = data.columns.map((column) => cellWriter(column, dialect));
  for (let row = 0; row < data.rowCount; row++) {
    let line = "";
    for (let j = 0; j < writers.length; j++) line += before[j] + writers[j](row);
    yield line;
  }
}

/** Delimited text, a line at a time. Missing is `NA`, which R reads as missing in any column. */
export function* delimitedText(
  blocks: Iterable<Dataset>,
  delimiter: string,
  guard: (text: string) => string,
): Generator<string> {
  const text = (raw: string): string => {
    const cell = guard(raw);
    // Any likely delimiter is quoted, so that a reader which detects it cannot be misled.
    return /[",;|\t\r\n]|^[\s#]|\s$|^$|^sep=/i.test(cell)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  };
  const dialect: Dialect = { missing: "NA", text, value: (_, spelled) => spelled };
  let before: string[] | undefined;
  for (const block of blocks) {
    if (!before) yield `${block.names.map(text).join(delimiter)}\n`;
    before ??= block.names.map((_, j) => (j > 0 ? delimiter : ""));
    for (const line of lines(block, dialect, before)) yield `${line}\n`;
  }
}

function* jsonObjects(blocks: Iterable<Dataset>): Generator<string> {
  for (const block of blocks) {
    const keys = block.names.map((name, j) => `${j > 0 ? "," : ""}${JSON.stringify(name)}:`);
    for (const line of lines(block, JSON_DIALECT, keys)) yield `{${line}}`;
  }
}

export function* jsonLinesText(blocks: Iterable<Dataset>): Generator<string> {
  for (const object of jsonObjects(blocks)) yield `${object}\n`;
}

/** An array of row objects, one to a line. */
export function* jsonText(blocks: Iterable<Dataset>): Generator<string> {
  let separator = "";
  yield "[";
  for (const object of jsonObjects(blocks)) {
    yield `${separator}\n${object}`;
    separator = ",";
  }
  yield "\n]\n";
}
