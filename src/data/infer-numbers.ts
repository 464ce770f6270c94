import { type Diagnostic, InputError, note, warning } from "../numerics/errors.js";
import type { NumberSpelling } from "./column.js";
import {
  type DecimalMark,
  type NumberReading,
  PLAIN_NUMBER,
  provenMark,
  readNumber,
  UNSPELLED,
} from "./number-text.js";
import type { Entry, Locate, RawColumn } from "./raw-column.js";

/** What a column's cells say about its being numeric. */
export interface NumberSurvey {
  readonly raw: RawColumn;
  /** One for each of the column's entries. */
  readonly readings: readonly (NumberReading | undefined)[];
  /** How many cells are numbers, and how many are not. */
  readonly numeric: number;
  readonly other: number;
  /** The texts that are not numbers. */
  readonly words: readonly Entry[];
  readonly whole: boolean;
  /** The first row that is a number under this mark alone. */
  readonly proof: Partial<Record<DecimalMark, number>>;
  /** The first row, such as 1,234, whose value depends on the mark. */
  readonly ambiguous: number | undefined;
}

export interface NumberContext {
  readonly locate: Locate;
  readonly report: (diagnostic: Diagnostic) => void;
  readonly declaredMark: DecimalMark | undefined;
  /** The mark that the table's numeric columns prove, if they agree. */
  readonly tableMark: DecimalMark | undefined;
  /** Whether 1.234, with no other evidence, could well mean 1234. */
  readonly doubtPoint: boolean;
}

export function surveyNumbers(raw: RawColumn): NumberSurvey {
  const { numbers, decimals, entries } = raw;
  const proof: NumberSurvey["proof"] = {};
  let ambiguous: number | undefined;
  let proven: number | undefined;
  let [numeric, other, whole] = [0, 0, true];
  for (let i = 0; i < numbers.length; i++) {
    const size = Math.abs(numbers[i]);
    if (Number.isNaN(size)) continue;
    numeric++;
    whole &&= Number.isInteger(size);
    if (decimals[i] === 3 && size >= 1 && size < 1000) ambiguous ??= i;
    else if (decimals[i] > 0 && decimals[i] !== UNSPELLED) proven ??= i;
  }
  proof[raw.mark] = proven;
  const words: Entry[] = [];
  const readings = entries.map((entry) => {
    if (entry.count === 0) return undefined;
    const reading = readNumber(entry.text);
    if (!reading) {
      words.push(entry);
      other += entry.count;
      return undefined;
    }
    numeric += entry.count;
    whole &&= !/[.,]/.test(entry.text);
    const mark = provenMark(reading);
    if (mark) proof[mark] ??= entry.firstRow;
    else if (reading["."] !== reading[","]) ambiguous ??= entry.firstRow;
    return reading;
  });
  return { raw, readings, numeric, other, words, whole, proof, ambiguous };
}

/** An error about one cell, which the reason follows: `"12kg" is not a number.` */
export function cellError(
  raw: RawColumn,
  row: number,
  locate: Locate,
  reason: string,
  remedy: string,
): InputError {
  const shown = JSON.stringify(raw.textAt(row)?.slice(0, 60));
  return new InputError(`${locate(row)}, column "${raw.name}"`, `${shown} ${reason}`, remedy);
}

function markOf(survey: NumberSurvey, context: NumberContext): DecimalMark {
  const { raw, proof, ambiguous } = survey;
  const { declaredMark, locate } = context;
  if (declaredMark) {
    const against = proof[declaredMark === "." ? "," : "."];
    if (against === undefined) return declaredMark;
    const reason = `is not a number when the decimal mark is "${declaredMark}".`;
    throw cellError(raw, against, locate, reason, "Correct the cell or the decimal option.");
  }
  if (proof["."] !== undefined && proof[","] !== undefined) {
    const [first, second] = [proof["."], proof[","]].sort((a, b) => a - b);
    const reason = `has another decimal mark than "${raw.textAt(first)}" (${locate(first)}).`;
    const remedy = "Use one mark throughout, or declare the column's type as nominal or text.";
    throw cellError(raw, second, locate, reason, remedy);
  }
  if (proof[","] !== undefined) return ",";
  if (proof["."] !== undefined || ambiguous === undefined) return ".";
  if (context.tableMark) return context.tableMark;
  const comma = raw.entries.find(({ count, text }) => count > 0 && text.includes(","));
  if (!comma && raw.mark === "." && !context.doubtPoint) return ".";
  const reason = "is ambiguous: its mark may separate either decimals or thousands.";
  const remedy = 'Set the decimal option to "." or ",".';
  throw cellError(raw, comma?.firstRow ?? ambiguous, locate, reason, remedy);
}

function checkUnits(survey: NumberSurvey, { locate, report }: NumberContext): void {
  const { raw, readings } = survey;
  const first = readings.findIndex((reading) => reading?.unit);
  const unit = readings[first]?.unit;
  if (!unit) return;
  let marked = 0;
  let clash = -1;
  readings.forEach((reading, code) => {
    if (reading?.unit === unit) marked += raw.entries[code].count;
    else if (reading?.unit) clash = code;
  });
  // Beside 40%, a bare 0.4 could be either 40% or 0.4%.
  if (unit === "%" && marked < survey.numeric) clash = first;
  if (clash >= 0) {
    const reason = "is not in the same unit as the column's other numbers.";
    throw cellError(raw, raw.entries[clash].firstRow, locate, reason, "Use one unit throughout.");
  }
  const message = `Column "${raw.name}": read as numbers, without the sign ${unit}.`;
  report(warning("unit-dropped", message, raw.name));
}

/** The values of a column whose cells are all numbers, with how they were spelled. */
export function resolveNumbers(
  survey: NumberSurvey,
  context: NumberContext,
): { values: Float64Array; spelling?: NumberSpelling } {
  const { raw, readings, ambiguous } = survey;
  const { numbers: values, decimals, codes, entries } = raw;
  const mark = markOf(survey, context);
  checkUnits(survey, context);
  if (ambiguous !== undefined && raw.textAt(ambiguous)?.includes(mark) === false) {
    const message = `Column "${raw.name}": "${mark === "." ? "," : "."}" was read as a thousands separator, as in "${raw.textAt(ambiguous)}".`;
    // Only other columns say that 1.234 is not what it seems, in a file that usually means it.
    const doubtful = mark === "," && !context.declaredMark && !context.doubtPoint;
    context.report((doubtful ? warning : note)("thousands-separator", message, raw.name));
  }
  const plain = entries.map(({ text }) => mark === "." && PLAIN_NUMBER.test(text.trim()));
  const texts = new Map<number, string>();
  let spelled = false;
  for (let i = 0; i < values.length; i++) {
    const code = codes ? codes[i] : -1;
    if (code >= 0) {
      values[i] = readings[code]?.[mark] ?? Number.NaN;
      if (plain[code]) texts.set(i, entries[code].text.trim());
    } else if (mark !== raw.mark && decimals[i] === 3) {
      values[i] = Math.round(values[i] * 1000);
      decimals[i] = 0;
    }
    spelled ||= decimals[i] > 0 && decimals[i] !== UNSPELLED;
    if (Math.abs(values[i]) === Number.POSITIVE_INFINITY) {
      const remedy = "Replace it with a number or a missing value.";
      throw cellError(raw, i, context.locate, "is not a finite number.", remedy);
    }
  }
  return spelled || texts.size > 0 ? { values, spelling: { values, decimals, texts } } : { values };
}
