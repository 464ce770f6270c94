import { cellText, type Table, VERDICT_MARKS, withoutRepeats } from "./table.js";

const GAP = "  ";
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]|\p{Emoji_Presentation}/gu;

/** Text from a user's file, with nothing left in it that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

function widthOf(text: string): number {
  return [...text.replace(/\p{M}/gu, "")].length + (text.match(WIDE)?.length ?? 0);
}

function padded(column: readonly string[], toLeft: boolean): string[] {
  const texts = column.map(printable);
  const width = texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
  return texts.map((text) =>
    toLeft ? text + " ".repeat(width - widthOf(text)) : " ".repeat(width - widthOf(text)) + text,
  );
}

/** Breaks a paragraph between words; lines after the first are indented. */
export function wrap(text: string, width: number, indent: string = "  "): string {
  const lines = [""];
  for (const word of printable(text).split(" ")) {
    const last = lines[lines.length - 1];
    if (last.trim() !== "" && widthOf(last) + 1 + widthOf(word) > width) lines.push(indent + word);
    else lines[lines.length - 1] = last === "" ? word : `${last} ${word}`;
  }
  return lines.join("\n");
}

/** Ours and the published values each line up in a column of their own. */
function bodyOf(table: Table, j: number): string[] {
  const cells = table.rows.map((row) => row.cells[j]);
  if (cells.every((cell) => cell?.published === undefined)) return cells.map(cellText);
  const ours = padded(
    cells.map((cell) => cell?.text ?? ""),
    false,
  );
  const theirs = padded(
    cells.map((cell) =>
      cell?.published === undefined
        ? ""
        : `(${cell.published})${cell.verdict ? VERDICT_MARKS[cell.verdict] : ""}`,
    ),
    true,
  );
  return ours.map((text, i) => `${text} ${theirs[i]}`);
}

/** One side-by-side group of columns. Rows with nothing in these columns are left out. */
function panel(table: Table, chosen: readonly number[]): string[] {
  const rows = table.rows.filter((row) => chosen.length === 0 || chosen.some((j) => row.cells[j]));
  const part = { ...table, rows };
  const depth = Math.max(table.columns[0]?.length ?? 0, 1);
  const labels = withoutRepeats(rows.map((row) => row.labels));
  const headings = withoutRepeats(chosen.map((j) => table.columns[j]));
  const above = Array.from({ length: depth - 1 }, () => "");
  const columns = [
    ...table.rowHeadings.map((heading, k) =>
      padded([...above, heading, ...labels.map((line) => line[k])], true),
    ),
    ...chosen.map((j, k) => {
      const compared = rows.some((row) => row.cells[j]?.published !== undefined);
      return padded(
        [...(headings[k].length > 0 ? headings[k] : [""]), ...bodyOf(part, j)],
        compared,
      );
    }),
  ];
  const lines = columns[0].map((_, i) => columns.map((column) => column[i]).join(GAP));
  lines.splice(depth, 0, columns.map((column) => "-".repeat(widthOf(column[0]))).join(GAP));
  return lines;
}

/** A table in aligned plain text. Columns that do not fit in `width` go on to another panel. */
export function toTerminal(table: Table, width: number = 120): string {
  const groups: number[][] = [[]];
  table.columns.forEach((_, j) => {
    const last = groups[groups.length - 1];
    if (last.length > 0 && widthOf(panel(table, [...last, j])[0]) > width) groups.push([j]);
    else last.push(j);
  });
  const panels = groups.map((group) =>
    panel(table, group)
      .map((line) => line.trimEnd())
      .join("\n"),
  );
  const notes = table.notes.map((note) => wrap(note, width)).join("\n");
  return `${[table.title && printable(table.title), ...panels, notes].filter(Boolean).join("\n\n")}\n`;
}
