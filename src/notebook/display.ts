import { InputError } from "../numerics/errors.js";
import { piecesOf, textBundle } from "./bundle.js";

let show = (value: unknown): void => {
  process.stdout.write(`${textBundle(value)["text/plain"]}\n`);
};

/** Lets the kernel take what is displayed. */
export function setDisplay(next: (value: unknown) => void): void {
  show = next;
}

/**
 * Shows a value as a notebook shows a cell's last expression: data and results as tables, and
 * charts as pictures. Outside a notebook it prints the tables as text, and a chart's title.
 *
 * @example
 * display(describe(data));
 * display(await estimate(data, { estimand: "mean(y)" }));
 */
export function display(value: unknown): void {
  if (value instanceof Promise)
    throw new InputError("display", "It was given a promise.", "Write display(await …).");
  for (const piece of piecesOf(value)) show(piece);
}
