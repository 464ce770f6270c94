import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { type Diagnostic, InputError, note, warning } from "../numerics/errors.js";

export interface DecodeOptions {
  /** Such as `windows-1252` or `gbk`. A byte-order mark overrules it. Default: detected. */
  readonly encoding?: string;
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** Text that must become one string stays under V8's limit of about 512 million characters. */
export const MOST_TEXT_BYTES = 500_000_000;
const SAMPLE_BYTES = 1 << 16;
/** Below this confidence, chardet's choice of a non-Western code page is no better than chance. */
const CONFIDENT = 60;
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const RESAVE = "Save the file as UTF-8, or name its encoding with the encoding option.";

// Loaded on first use: most files are UTF-8 and need neither.
const load = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => load("iconv-lite");
const chardet = (): typeof import("chardet") => load("chardet");

/** UTF-16 with no mark shows as zero bytes, nearly all at odd or at even positions. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(bytes.length, SAMPLE_BYTES);
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (zeros[1] > length / 16 && zeros[0] < zeros[1] / 8) return "utf-16le";
  return zeros[0] > length / 16 && zeros[1] < zeros[0] / 8 ? "utf-16be" : undefined;
}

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

function guessCodePage(bytes: Buffer, place: string): { encoding: string; example: string } {
  const lines = foreignLines(bytes);
  const valid = lines.filter((piece) => isUtf8(piece.bytes));
  if (valid.length > 0 && valid.length >= lines.length / 2) {
    const broken = lines.find((piece) => !isUtf8(piece.bytes));
    const reason = "The file is partly UTF-8 and partly something else.";
    throw new InputError(broken ? `${place}, line ${broken.line}` : place, reason, RESAVE);
  }
  const sample = Buffer.concat(lines.map((piece) => piece.bytes)).subarray(0, SAMPLE_BYTES);
  const words = sample.toString("latin1").match(/[A-Za-z\x80-\xff]+/g) ?? [];
  const foreign = words.filter((word) => /[\x80-\xff]/.test(word));
  // Western words have an accent here and there; other scripts are foreign throughout.
  const dense = foreign.filter((word) => /[\x80-\xff]{3}|^[\x80-\xff]{2}/.test(word));
  let encoding = "windows-1252";
  if (dense.length > foreign.length / 2) {
    const [best] = chardet().analyse(Buffer.from(foreign.join(" "), "latin1"));
    if (!best || best.confidence < CONFIDENT || !iconv().encodingExists(best.name)) {
      const reason = "The file is not UTF-8, and its code page cannot be told from its text.";
      const examples = "Common ones are windows-1251, gbk, big5, shift_jis and euc-kr.";
      throw new InputError(`${place}, line ${lines[0].line}`, reason, `${RESAVE} ${examples}`);
    }
    encoding = best.name.toLowerCase();
  }
  return { encoding, example: iconv().decode(Buffer.from(foreign[0], "latin1"), encoding) };
}

function detect(bytes: Buffer, place: string, options: DecodeOptions): string {
  const wide = unmarkedUtf16(bytes);
  if (wide) {
    options.onDiagnostic?.(note("encoding", `The file was read as ${wide}.`));
    return wide;
  }
  if (bytes.subarray(0, SAMPLE_BYTES).includes(0)) {
    throw new InputError(place, "This is not a text file.", "Save it as text in UTF-8.");
  }
  if (isUtf8(bytes)) return "utf-8";
  const { encoding, example } = guessCodePage(bytes, place);
  const message = `The file is not UTF-8 and was read as ${encoding}, which gives "${example}". If that is wrong, set the encoding option.`;
  options.onDiagnostic?.(warning("guessed-encoding", message));
  return encoding;
}

function checkLength(bytes: Uint8Array, place: string): void {
  if (bytes.length <= MOST_TEXT_BYTES) return;
  const reason = `It is over ${MOST_TEXT_BYTES / 1e6} MB, the limit for this kind of file.`;
  throw new InputError(place, reason, "Save it as CSV in UTF-8.");
}

/** A text file's bytes as UTF-8 with no byte-order mark. `place` names the file in errors. */
export function toUtf8(input: Uint8Array, place: string, options: DecodeOptions = {}): Buffer {
  let bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  if (options.encoding !== undefined && !iconv().encodingExists(options.encoding)) {
    const remedy = "Use a name such as utf-8, utf-16le, windows-1252, gbk or shift_jis.";
    throw new InputError("options.encoding", `"${options.encoding}" is not an encoding.`, remedy);
  }
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  while (marked?.[1].every((byte, i) => bytes[i] === byte))
    bytes = bytes.subarray(marked[1].length);
  if (marked && marked[0] !== "utf-8") {
    options.onDiagnostic?.(note("encoding", `The file was read as ${marked[0]}.`));
  }
  const encoding = marked?.[0] ?? options.encoding ?? detect(bytes, place, options);
  if (/^utf-?8$/i.test(encoding) && isUtf8(bytes)) return bytes;
  checkLength(bytes, place);
  const text = iconv().decode(bytes, encoding);
  const wide = /^utf-?(16|32)/i.test(encoding);
  const broken = wide ? (bytes.length % 2 ? text.length : -1) : text.indexOf("\ufffd");
  if (broken >= 0) {
    const line = text.slice(0, broken).split("\n").length;
    throw new InputError(`${place}, line ${line}`, `This is not valid ${encoding}.`, RESAVE);
  }
  return Buffer.from(text);
}

/** A text file's contents, whether it is UTF-8, UTF-16, UTF-32 or in a legacy code page. */
export function decodeText(bytes: Uint8Array, place: string, options: DecodeOptions = {}): string {
  checkLength(bytes, place);
  return toUtf8(bytes, place, options).toString();
}
