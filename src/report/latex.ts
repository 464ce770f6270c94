import { cellText, type Table, withoutRepeats } from "./table.js";

const COMMANDS: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "`": "\\textasciigrave{}",
  // At the start of a row these would be read as an argument of the \\ before.
  "[": "{[}",
  "*": "{*}",
};

/** Text that LaTeX sets as it is, but with a true minus sign on a negative number. */
export function escapeLatex(text: string): string {
  return text
    .replace(/\p{Cc}+/gu, " ")
    .replace(/[\\~^<>|`[*&%$#_{}]/g, (character) => COMMANDS[character] ?? `\\${character}`)
    .replace(/(?<=^|[\s(])-(?=\d)/g, () => "$-$");
}

function headingRows(table: Table): string[] {
  const depth = Math.max(table.columns[0]?.length ?? 0, 1);
  const shown = withoutRepeats(table.columns);
  return Array.from({ length: depth }, (_, level) => {
    if (level === depth - 1) {
      return `${[...table.rowHeadings, ...table.columns.map((column) => column[level] ?? "")].map(escapeLatex).join(" & ")} \\\\`;
    }
    const starts = shown.flatMap((column, j) => (j === 0 || column[level] !== "" ? j : []));
    const spans = starts.map((start, k) => ({
      start,
      size: (starts[k + 1] ?? shown.length) - start,
    }));
    const cells = spans.map(
      ({ start, size }) => `\\multicolumn{${size}}{c}{${escapeLatex(shown[start][level])}}`,
    );
    const offset = table.rowHeadings.length;
    const rules = spans.map(
      ({ start, size }) => `\\cmidrule(lr){${offset + start + 1}-${offset + start + size}}`,
    );
    return `${[...table.rowHeadings.map(() => ""), ...cells].join(" & ")} \\\\ ${rules.join(" ")}`;
  });
}

/** A table environment that needs only the booktabs package. */
export function toLatex(table: Table): string {
  const labels = withoutRepeats(table.rows.map((row) => row.labels));
  return [
    "\\begin{table}",
    "\\centering",
    ...(table.title ? [`\\caption{${escapeLatex(table.title)}}`] : []),
    `\\begin{tabular}{${"l".repeat(table.rowHeadings.length)}${"r".repeat(table.columns.length)}}`,
    "\\toprule",
    ...headingRows(table),
    "\\midrule",
    ...table.rows.map(
      (row, i) => `${[...labels[i], ...row.cells.map(cellText)].map(escapeLatex).join(" & ")} \\\\`,
    ),
    "\\bottomrule",
    "\\end{tabular}",
    ...table.notes.map((note) => `\\par{\\footnotesize{}${escapeLatex(note)}}`),
    "\\end{table}",
    "",
  ].join("\n");
}
