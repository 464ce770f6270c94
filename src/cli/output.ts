// Results go to standard output; progress and diagnostics to standard error.
import type { Diagnostic } from "../numerics/errors.js";
import type { Table } from "../report/table.js";
import { toTerminal, wrap } from "../report/terminal.js";

/** Output that is piped has no width of its own, and reads best unsplit. */
const PIPED_WIDTH = 200;

export function outputWidth(): number {
  return process.stdout.columns || PIPED_WIDTH;
}

export function print(text: string = ""): void {
  process.stdout.write(`${text}\n`);
}

export function printParagraph(text: string, indent?: string): void {
  print(wrap(text, Math.min(outputWidth(), 100), indent));
}

export function printTable(table: Table): void {
  process.stdout.write(toTerminal(table, outputWidth()));
}

/** JSON has no infinity or NaN, so they become null. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, (_, item) => (item instanceof Float64Array ? [...item] : item), 2));
}

export function tell(level: Diagnostic["level"], message: string): void {
  process.stderr.write(`${wrap(`${level}: ${message}`, process.stderr.columns || Infinity)}\n`);
}

export function tellAll(diagnostics: readonly Diagnostic[]): void {
  for (const { level, message } of diagnostics) tell(level, message);
}
