export type DecimalMark = "." | ",";

/** In place of a count of decimals: the number did not come with a spelling. */
export const UNSPELLED = 255;

/** A number as programs write it, and as R reads it. */
export const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

/** With up to 15 digits, numerator and power of ten are exact, so their ratio rounds correctly. */
export const EXACT_DIGITS = 15;
export const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, k) =>
  Number(`1e${k}`),
);

const LONGEST_NUMBER = 400;
const UNIT = /^([+-]?)([$€£¥₹])\s?(.+)$|^(.+?)\s?([$€£¥₹%])$/;
const SPACED = /^[+-]?[1-9]\d{0,2}([\s'’]\d{3})+([.,]\d+)?$/;
/** Groups of three, or the Indian grouping 12,34,567. */
const GROUPED = /^[+-]?[1-9](\d{0,2}(,\d{3})+|\d?(,\d\d)+,\d{3})(\.\d*)?$/;

/** What a text means under each decimal mark; NaN where it is not a number. */
export interface NumberReading {
  readonly ".": number;
  readonly ",": number;
  /** A currency or per cent sign that came with it, or "". */
  readonly unit: string;
}

/** East Asian keyboards type ASCII characters in a wide form. */
export function narrow(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));
}

function withPoint(text: string): number {
  if (PLAIN_NUMBER.test(text)) return Number(text);
  return GROUPED.test(text) ? Number(text.replaceAll(",", "")) : Number.NaN;
}

/** Reads a number as people write it: `1,234.5`, `1.234,5`, `1 234`, `−3`, `$12` or `40%`. */
export function readNumber(text: string): NumberReading | undefined {
  if (text.length > LONGEST_NUMBER || /[a-df-z]/i.test(text) || !/[\d０-９]/.test(text))
    return undefined;
  let body = narrow(text.trim()).replace(/^[−–]/, "-");
  const signed = UNIT.exec(body);
  if (signed) body = signed[2] ? signed[1] + signed[3] : signed[4];
  if (SPACED.test(body)) body = body.replace(/[\s'’]/g, "");
  const point = withPoint(body);
  const comma = withPoint(body.replace(/[.,]/g, (mark) => (mark === "." ? "," : ".")));
  if (Number.isNaN(point) && Number.isNaN(comma)) return undefined;
  return { ".": point, ",": comma, unit: signed ? (signed[2] ?? signed[5]) : "" };
}

/** The only decimal mark under which the text is a number, if there is just one. */
export function provenMark(reading: NumberReading): DecimalMark | undefined {
  if (Number.isNaN(reading[","])) return ".";
  return Number.isNaN(reading["."]) ? "," : undefined;
}

/** The number with this many decimals, or else its shortest spelling that reads back exactly. */
export function spellNumber(value: number, decimals: number = UNSPELLED): string {
  // Spelled out in full, so large an integer would be read back as an identifier.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  if (decimals > 0 && decimals <= EXACT_DIGITS && value !== 0) {
    // Integers print several times faster than fractions.
    const power = POWERS_OF_TEN[decimals];
    const digits = Math.round(Math.abs(value) * power);
    if (digits < POWERS_OF_TEN[EXACT_DIGITS] && digits / power === Math.abs(value)) {
      const fraction = digits % power;
      const whole = (digits - fraction) / power;
      return `${value < 0 ? "-" : ""}${whole}.${String(fraction).padStart(decimals, "0")}`;
    }
  }
  const sign = Object.is(value, -0) ? "-" : "";
  const shortest = sign + String(value);
  if (decimals === UNSPELLED) return shortest;
  const point = shortest.indexOf(".");
  const shown = point < 0 ? 0 : shortest.length - point - 1;
  const exponential = value !== 0 && Math.abs(value) < 1e-6;
  return shown === decimals && !exponential ? shortest : sign + value.toFixed(decimals);
}
