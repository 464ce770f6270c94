import { cellText, type Table, withoutRepeats } from "./table.js";

/** Text that Markdown shows as it is. An underscore inside a word needs no escape. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(/\p{Cc}+/gu, " ")
    .replace(/[\\`*[\]<>|&~$#]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&");
}

export function markdownRow(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |`;
}

export function toMarkdown(table: Table): string {
  const labels = withoutRepeats(table.rows.map((row) => row.labels));
  const headings = [...table.rowHeadings, ...table.columns.map((column) => column.join(" "))];
  const lines = [
    markdownRow(headings.map(escapeMarkdown)),
    markdownRow([...table.rowHeadings.map(() => ":--"), ...table.columns.map(() => "--:")]),
    ...table.rows.map((row, i) =>
      markdownRow([...labels[i], ...row.cells.map(cellText)].map(escapeMarkdown)),
    ),
  ];
  const notes = table.notes.map(
    (note) => `- ${escapeMarkdown(note).replace(/^[-+]|(?<=^\d+)[.)]/, "\\$&")}`,
  );
  const title = table.title && `# ${escapeMarkdown(table.title)}`;
  return `${[title, lines.join("\n"), notes.join("\n")].filter(Boolean).join("\n\n")}\n`;
}
