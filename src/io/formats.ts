import { extname } from "node:path";
import { InputError } from "../numerics/errors.js";

export type Format = "csv" | "tsv" | "json" | "jsonl" | "xlsx" | "parquet";

const EXTENSIONS = new Map<string, Format>([
  [".csv", "csv"],
  [".tsv", "tsv"],
  [".tab", "tsv"],
  [".json", "json"],
  [".jsonl", "jsonl"],
  [".ndjson", "jsonl"],
  [".xlsx", "xlsx"],
  [".parquet", "parquet"],
]);

/** A format that is not read: its extensions, how its files start, and how to convert it. */
interface Foreign {
  readonly name: string;
  readonly extensions: readonly string[];
  readonly start?: RegExp;
  readonly remedy: string;
}

function convert(inProgram: string, reader: string): string {
  return `Convert it to CSV: ${inProgram}; or in R, write.csv(haven::as_factor(haven::${reader}("FILE")), "data.csv", row.names = FALSE).`;
}

const SAS_EXPORT = 'in SAS, proc export data=NAME outfile="data.csv" dbms=csv';
const FOREIGN: readonly Foreign[] = [
  {
    name: "an SPSS",
    extensions: [".sav", ".zsav", ".por"],
    start: /^\$FL[23]@\(#\)/,
    remedy: convert("in SPSS, File > Export > CSV Data", "read_spss"),
  },
  {
    name: "a Stata",
    extensions: [".dta"],
    start: /^<stata_dta>/,
    remedy: convert("in Stata, export delimited using data.csv", "read_dta"),
  },
  { name: "a SAS", extensions: [".sas7bdat"], remedy: convert(SAS_EXPORT, "read_sas") },
  {
    name: "a SAS transport",
    extensions: [".xpt"],
    start: /^HEADER RECORD\*{7}/,
    remedy: convert(SAS_EXPORT, "read_xpt"),
  },
  {
    name: "an R",
    extensions: [".rds", ".rda", ".rdata"],
    remedy: 'Load it in R and convert it with write.csv(data, "data.csv", row.names = FALSE).',
  },
  { name: "a compressed", extensions: [".gz", ".zip", ".bz2", ".xz", ".7z"], remedy: "Unpack it." },
];

/** Refuses the files of other statistical packages, saying how to convert them. */
export function refuseForeign(path: string, start = ""): void {
  const extension = extname(path).toLowerCase();
  const found = FOREIGN.find((x) => x.extensions.includes(extension) || x.start?.test(start));
  if (!found) return;
  const remedy = found.remedy.replace('"FILE"', () => JSON.stringify(path));
  throw new InputError(path, `This is ${found.name} file, which Lacuna does not read.`, remedy);
}

export function formatOf(path: string): Format | undefined {
  return EXTENSIONS.get(extname(path).toLowerCase());
}

export function outputFormat(path: string): Format {
  const format = formatOf(path);
  if (format) return format;
  const remedy = `End the name in one of ${[...EXTENSIONS.keys()].join(", ")}.`;
  throw new InputError(path, "Its extension is not a format that Lacuna writes.", remedy);
}
