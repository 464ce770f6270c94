import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { InputError } from "../numerics/errors.js";

export const RESAVE = "Save the file as UTF-8, or name its encoding with the encoding option.";
const SAMPLE_BYTES = 1 << 16;
/** Below this confidence, chardet's choice among code pages is little better than chance. */
const CONFIDENT = 60;

// Loaded on first use: most files are UTF-8 and need neither.
const load = createRequire(import.meta.url);
export const iconv = (): typeof import("iconv-lite") => load("iconv-lite");
const chardet = (): typeof import("chardet") => load("chardet");

/** The bytes of a word in each common code page of another script, read as Latin-1. */
const SCRIPTS: readonly (readonly [string, RegExp])[] = [
  ["windows-1251", /^([\xc0-\xdf\xa8]?[\xe0-\xff\xb8]+|[\xc0-\xdf\xa8]+)$/],
  ["shift_jis", /^([A-Za-z]|[\x81-\x9f][\x40-\xfc])+$/],
  ["gbk", /^([A-Za-z]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])+$/],
  ["euc-kr", /^([A-Za-z]|[\xb0-\xc8][\xa1-\xfe])+$/],
  ["big5", /^([A-Za-z]|[\xa1-\xc6][\x40-\x7e\xa1-\xfe])+$/],
];

/** The lines with bytes beyond ASCII, which alone tell code pages apart, and their numbers. */
function foreignLines(bytes: Buffer): { line: number; bytes: Buffer }[] {
  const found = [];
  let size = 0;
  for (let start = 0, line = 1; start < bytes.length && size < SAMPLE_BYTES; line++) {
    const end = bytes.indexOf(10, start) + 1 || bytes.length;
    const piece = bytes.subarray(start, end);
    start = end;
    if (!piece.some((byte) => byte > 127)) continue;
    found.push({ line, bytes: piece });
    size += piece.length;
  }
  return found;
}

function decodeWord(word: string, encoding: string): string {
  return iconv().decode(Buffer.from(word.slice(0, 40), "latin1"), encoding);
}

/** The code pages that the words could well be in: one, if they settle it. */
function candidates(words: readonly string[]): string[] {
  // Western words have an accent here and there; other scripts are foreign throughout.
  const dense = words.filter((word) =>
    /[\x80-\xff]{3}|^[\x80-\xff]{2}|[\x81\x8d\x8f\x90]/.test(word),
  );
  if (dense.length <= words.length / 2) return ["windows-1252"];
  const [best] = chardet().analyse(Buffer.from(words.join(" "), "latin1"));
  const sure = best?.confidence >= CONFIDENT && iconv().encodingExists(best.name);
  if (sure && !/8859-1$|1252/.test(best.name)) return [best.name.toLowerCase()];
  const fitting = SCRIPTS.filter(
    ([, word]) => words.filter((x) => word.test(x)).length > 0.9 * words.length,
  );
  return fitting.map(([encoding]) => encoding);
}

/** The likely code page of text that is not UTF-8, and a word as that code page reads it. */
export function guessCodePage(bytes: Buffer, place: string): { encoding: string; example: string } {
  const lines = foreignLines(bytes);
  const broken = lines.filter((piece) => !isUtf8(piece.bytes));
  if (broken.length <= lines.length / 2) {
    const reason = "The file is partly UTF-8 and partly something else.";
    throw new InputError(broken[0] ? `${place}, line ${broken[0].line}` : place, reason, RESAVE);
  }
  const sample = Buffer.concat(broken.map((piece) => piece.bytes)).toString("latin1");
  // The second byte of an East Asian character may be any from @ on.
  const words = [...new Set(sample.match(/[@-~\x80-\xff]+/g))].filter((x) => /[\x80-\xff]/.test(x));
  const fitting = candidates(words);
  if (fitting.length === 1)
    return { encoding: fitting[0], example: decodeWord(words[0], fitting[0]) };
  const shown = fitting.length > 0 ? fitting : SCRIPTS.map(([encoding]) => encoding);
  const readings = shown.map((encoding) => `${encoding} gives "${decodeWord(words[0], encoding)}"`);
  const reason = `The file is not UTF-8, and its code page is ambiguous: ${readings.join(", ")}.`;
  throw new InputError(`${place}, line ${broken[0].line}`, reason, RESAVE);
}
