import { isUtf8 } from "node:buffer";
import { type Diagnostic, InputError, note, warning } from "../numerics/errors.js";
import { guessCodePage, iconv, RESAVE } from "./code-page.js";

export interface DecodeOptions {
  /** Such as `windows-1252` or `gbk`. A byte-order mark overrules it. Default: detected. */
  readonly encoding?: string;
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** Text that must become one string stays under V8's limit of about 512 million characters. */
export const MOST_TEXT_BYTES = 500_000_000;
const SAMPLE_BYTES = 1 << 16;
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** UTF-16 with no mark shows as zero bytes, nearly all at odd or at even positions. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(bytes.length, SAMPLE_BYTES);
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (zeros[1] > length / 16 && zeros[0] < zeros[1] / 8) return "utf-16le";
  return zeros[0] > length / 16 && zeros[1] < zeros[0] / 8 ? "utf-16be" : undefined;
}

function detect(bytes: Buffer, place: string, options: DecodeOptions): string {
  const wide = unmarkedUtf16(bytes);
  if (wide) {
    options.onDiagnostic?.(note("encoding", `The file was read as ${wide}.`));
    return wide;
  }
  if (bytes.subarray(0, SAMPLE_BYTES).includes(0)) {
    throw new InputError(place, "It holds zero bytes, so it is damaged or not text.", RESAVE);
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
