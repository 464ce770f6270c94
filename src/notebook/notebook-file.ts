// Reads and writes nbformat 4, laid out as Jupyter saves it so that the two make no differences.
import { readFileSync } from "node:fs";
import { z } from "zod";
import { writeAtomically } from "../io/atomic-write.js";
import { fileError } from "../io/file-error.js";
import { InputError, messageOf } from "../numerics/errors.js";

const anyObject = z.record(z.string(), z.unknown());
const notebookSchema = z.looseObject({
  nbformat: z.literal(4),
  nbformat_minor: z.int().min(0).default(4),
  metadata: anyObject.default({}),
  cells: z.array(
    z.looseObject({
      cell_type: z.enum(["code", "markdown", "raw"]),
      source: z.union([z.string(), z.array(z.string())]),
      metadata: anyObject.default(() => ({})),
    }),
  ),
});

export type Notebook = z.output<typeof notebookSchema>;
export type NotebookCell = Notebook["cells"][number];

export function readNotebook(path: string): Notebook {
  const remedy = "Give an .ipynb file in format 4, as Jupyter saves it.";
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  } catch (thrown) {
    if (!(thrown instanceof SyntaxError)) throw fileError(path, thrown);
    throw new InputError(path, `It is not JSON (${messageOf(thrown)}).`, remedy);
  }
  const parsed = notebookSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path: keys, message }] = parsed.error.issues;
  throw new InputError(path, `It is not a notebook (${[...keys, message].join(": ")}).`, remedy);
}

/** Text as a list of lines, which keeps the differences between versions short. */
export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function withSortedKeys(_: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function writeNotebook(path: string, notebook: Notebook): void {
  // Cells have ids from format 4.5 on.
  const taken = new Set(notebook.cells.map(({ id }) => id));
  const cells = notebook.cells.map((cell, k) => {
    if (notebook.nbformat_minor < 5 || cell.id !== undefined) return cell;
    let id = `cell-${k + 1}`;
    while (taken.has(id)) id += "a";
    return { ...cell, id };
  });
  writeAtomically(path, `${JSON.stringify({ ...notebook, cells }, withSortedKeys, 1)}\n`);
}
