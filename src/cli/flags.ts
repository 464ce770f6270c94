// Parsers of flag values, and flags that several commands share.
import { type Command, InvalidArgumentError, Option } from "commander";

export function wholeNumber(text: string): number {
  if (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a whole number, in digits only.");
}

export function count(text: string): number {
  if (wholeNumber(text) >= 1) return Number(text);
  throw new InvalidArgumentError("Give a number from 1 up.");
}

export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds above 0.");
}

export function probability(text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError("Give a number between 0 and 1, such as 0.95.");
}

/** Numbers or fractions such as 1/80, separated by commas. */
export function numbers(text: string): number[] {
  return text.split(",").map((item) => {
    const [top, bottom = "1", ...rest] = item.split("/");
    const value = Number(top) / Number(bottom);
    if (top.trim() !== "" && rest.length === 0 && Number.isFinite(value)) return value;
    throw new InvalidArgumentError("Give numbers or fractions, such as 0.5 or 1/80.");
  });
}

/** For a flag that may be repeated. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((item) => item.trim())];
}

/** For a repeatable `name=value` flag. */
export function pairs(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as name=value.");
  return [...earlier, [text.slice(0, at).trim(), text.slice(at + 1).trim()]];
}

export const TIMEOUT = [
  "--timeout <seconds>",
  "count a failure when a method takes longer on one replicate",
  seconds,
] as const;

export function pluginFlag(): Option {
  return new Option(
    "--plugin <file>",
    "load your own methods, estimands or generators (repeatable)",
  ).argParser(repeated);
}

export function workersFlag(): Option {
  return new Option(
    "--workers <n>",
    "threads to use; they change no number (default: one per core)",
  ).argParser(count);
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    "after",
    `\nExample${examples.length > 1 ? "s" : ""}:\n${examples.map((line) => `  ${line}`).join("\n")}`,
  );
}
