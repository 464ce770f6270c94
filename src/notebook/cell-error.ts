// Errors as a notebook shows them: the message and the cells, and none of the kernel's own frames.
import { inspect, types } from "node:util";
import type { Diagnostic } from "tslab/dist/converter.js";

/** The content of Jupyter's `error` message. */
export type CellError = {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: readonly string[];
};

const MOST_FRAMES = 10;
const CELL_FRAME = /^\s+at (?:async )?(?:(?:\w+\.)?(\S+).* \()?cell-(\d+):\d+:\d+\)?$/;

/** The name of a cell's code in V8's stack traces. */
export function scriptName(count: number): string {
  return `cell-${count}`;
}

function excerpt(code: string, { start, end }: Diagnostic): string[] {
  const line = code.split(/\r?\n/)[start.line];
  if (line === undefined) return [];
  const width = (end.line === start.line ? end.character : line.length) - start.character;
  const indent = line.slice(0, start.character).replace(/[^\t]/g, " ");
  return [`    ${line}`, `    ${indent}${"^".repeat(Math.max(width, 1))}`];
}

/** A cell that does not parse or does not type-check, and so was not run. */
export class CompileError extends Error {
  override readonly name: string = "CompileError";

  constructor(code: string, diagnostics: readonly Diagnostic[]) {
    // A diagnostic's explanations follow it, at the same position.
    const places = new Map<number, Diagnostic[]>();
    for (const entry of diagnostics)
      if (!places.get(entry.start.offset)?.push(entry)) places.set(entry.start.offset, [entry]);
    const lines = [...places.values()].flatMap(([first, ...rest]) => [
      `${first.fileName ? `${first.fileName}, ` : ""}line ${first.start.line + 1}: ${first.messageText}`,
      ...rest.map(({ messageText }) => `  ${messageText}`),
      ...(first.fileName ? [] : excerpt(code, first)),
    ]);
    super(lines.join("\n"));
  }
}

export class Interrupted extends Error {
  override readonly name: string = "Interrupted";

  constructor() {
    super("The cell was stopped.");
  }
}

/** The named functions of cells that the error passed through, innermost first. */
function functionsIn(stack: string): string[] {
  const frames = stack.split("\n").flatMap((line) => {
    const [, name, count] = CELL_FRAME.exec(line) ?? [];
    return name && name !== "<anonymous>" ? `  in ${name}, defined in cell [${count}]` : [];
  });
  return [...new Set(frames)].slice(0, MOST_FRAMES);
}

export function cellError(thrown: unknown, count: number): CellError {
  const isError = thrown instanceof Error || types.isNativeError(thrown);
  const { name, message, stack } = isError
    ? thrown
    : { name: "Thrown", message: inspect(thrown), stack: "" };
  const evalue = String(message).replace(/\nRequire stack:[^]*/, "");
  return {
    ename: name,
    evalue,
    traceback: [
      `\u001b[1;31m${name}\u001b[0m in cell [${count}]`,
      ...evalue.split("\n"),
      ...functionsIn(stack ?? ""),
    ],
  };
}
