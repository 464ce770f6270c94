import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { cellAt } from "../../src/data/column.js";
import { readData } from "../../src/io/read-data.js";

export function cellsOf(data) {
  const cells = (column) => Array.from({ length: data.rowCount }, (_, i) => cellAt(column, i));
  return Object.fromEntries(data.columns.map((column) => [column.name, cells(column)]));
}

/** A folder that is removed after the test file, with a way to save a file there and read it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-io-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  const save = (name, contents) => {
    writeFileSync(path(name), contents);
    return path(name);
  };
  const read = async (contents, options = {}, name = "data.csv") => {
    const diagnostics = [];
    const onDiagnostic = (diagnostic) => diagnostics.push(diagnostic);
    const data = await readData(save(name, contents), { ...options, onDiagnostic });
    return { data, cells: cellsOf(data), diagnostics, codes: diagnostics.map(({ code }) => code) };
  };
  return { folder, path, save, read };
}
