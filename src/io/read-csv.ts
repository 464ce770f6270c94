import type { RawTable } from "../data/infer-types.js";
import { type DecimalMark, provenMark, readNumber } from "../data/number-text.js";
import { InputError, note, warning } from "../numerics/errors.js";
import { CsvCursor } from "./csv-cursor.js";
import { readGrid } from "./grid.js";
import type { Reading } from "./read-options.js";
import { sampleRows } from "./row-cursor.js";

/** In order of preference: commas come last because they also occur in numbers and prose. */
const DELIMITERS = new Map([
  ["\t", "tabs"],
  [";", "semicolons"],
  ["|", "vertical bars"],
  [",", "commas"],
]);
const SNIFFED_ROWS = 200;

/** How well a delimiter splits the first rows: the share that get the commonest width. */
function regularity(cursor: CsvCursor, from: number): { share: number; width: number } {
  const counts = new Map<number, number>();
  let sampled = 0;
  try {
    while (sampled < SNIFFED_ROWS && cursor.next()) {
      if (cursor.line < from || (cursor.width === 1 && cursor.isBlank(0))) continue;
      sampled++;
      if (cursor.width > 1) counts.set(cursor.width, (counts.get(cursor.width) ?? 0) + 1);
    }
  } catch (thrown) {
    // Quotes out of place count against this delimiter; the real reading reports them.
    if (!(thrown instanceof InputError)) throw thrown;
    sampled++;
  }
  const [width, rows] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  return rows > 0 && rows >= sampled / 3
    ? { share: rows / sampled, width }
    : { share: 0, width: 1 };
}

/** One column of numbers such as 1,5 under a name with no comma. */
function isColumnOfCommas(open: (delimiter: string) => CsvCursor): boolean {
  const cursor = open("\t");
  if (!cursor.next() || cursor.text(0).includes(",")) return false;
  const rows = sampleRows(cursor).filter(({ cells }) => cells[0].includes(","));
  return rows.length > 0 && rows.every(({ cells }) => readNumber(cells[0]));
}

/** Single spaces split every row alike, names included, and leave some numbers. */
function isSpaced(open: (delimiter: string) => CsvCursor): boolean {
  const rows = sampleRows(open(" ")).map(({ cells }) => cells);
  const regular = rows.every((cells) => cells.length > 1 && cells.length === rows[0].length);
  return regular && rows.some((cells) => cells.some((cell) => readNumber(cell)));
}

function sniffDelimiter(
  open: (delimiter: string) => CsvCursor,
  options: Reading,
  tabbed: boolean,
): string {
  const scores = [...DELIMITERS.keys()].map((delimiter) => ({
    delimiter,
    ...regularity(open(delimiter), options.header || 1),
  }));
  if (tabbed && scores[0].share > 0) return "\t";
  const [best] = scores.sort((a, b) => b.share - a.share);
  try {
    if (best.share === 0 && !isSpaced(open)) return ",";
    if (best.share === 0) best.delimiter = " ";
    if (best.delimiter === "," && best.width === 2 && isColumnOfCommas(open)) return ";";
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    return ",";
  }
  if (best.delimiter !== ",") {
    const message = `Cells are separated by ${DELIMITERS.get(best.delimiter) ?? "spaces"}.`;
    options.onDiagnostic(note("delimiter", message));
  }
  return best.delimiter;
}

/** The mark to parse fast. Inference still weighs every cell, so a wrong guess only costs time. */
function likelyMark(cursor: CsvCursor): DecimalMark {
  const votes = { ".": 0, ",": 0 };
  for (const { cells } of sampleRows(cursor)) {
    for (const cell of cells) {
      const reading = readNumber(cell);
      const mark = reading && provenMark(reading);
      if (mark) votes[mark]++;
    }
  }
  return votes[","] > votes["."] ? "," : ".";
}

/** No fewer than the records, whichever line endings are used. */
function countLines(bytes: Buffer): number {
  let count = 1;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++;
  for (let at = bytes.indexOf(13); at >= 0; at = bytes.indexOf(13, at + 1)) {
    if (bytes[at + 1] !== 10) count++;
  }
  return bytes.at(-1) === 10 ? count - 1 : count;
}

/** Reads delimited UTF-8 text; `tabbed` says that its name promises tabs. */
export function readCsv(file: Buffer, options: Reading, tabbed: boolean): RawTable {
  // Excel's own way to name the delimiter, and the end-of-file mark of DOS.
  const hint = /^"?sep=([^"\r\n])"?\r?\n/i.exec(file.toString("latin1", 0, 12));
  const bytes = file.subarray(hint?.[0].length, file.at(-1) === 26 ? -1 : undefined);
  const open = (delimiter: string): CsvCursor => new CsvCursor(bytes, delimiter, hint ? 2 : 1);
  const delimiter = options.delimiter ?? hint?.[1] ?? sniffDelimiter(open, options, tabbed);
  const mark = options.decimal ?? likelyMark(open(delimiter));
  const table = readGrid(
    { open: () => open(delimiter), capacity: countLines(bytes), mark, unit: "line" },
    options.header,
    options.onDiagnostic,
  );
  const [only, ...others] = table.columns;
  const split = /[\s,;|:]/;
  if (!options.delimiter && others.length === 0 && split.test(only?.name ?? "")) {
    const message = `The file was read as the one column "${only.name}". If it has more, set the delimiter option.`;
    const doubtful = only.entries.some(({ text }) => split.test(text) && !readNumber(text));
    if (doubtful) options.onDiagnostic(warning("one-column", message));
  }
  return { ...table, doubtPoint: delimiter === ";" };
}
