// How to analyse a fractionally imputed file, spelled out for Lacuna and for R.
import { countMissing } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import {
  type FileReplicates,
  type FractionalFile,
  REPLICATE_PREFIX,
} from "../methods/fractional/fractional-file.js";
import { counted } from "./numbers.js";
import { shellWord } from "./replay-command.js";

const R_READERS: Readonly<Record<string, string>> = {
  csv: "read.csv(FILE)",
  tsv: "read.delim(FILE)",
  json: "jsonlite::fromJSON(FILE)",
  jsonl: "jsonlite::stream_in(file(FILE))",
  parquet: "as.data.frame(arrow::read_parquet(FILE))",
  xlsx: "as.data.frame(readxl::read_excel(FILE))",
};

/** The columns whose holes were filled, with the number of holes in each. */
export function filledCounts(original: Dataset, { data }: FractionalFile): [string, number][] {
  return original
    .incompleteColumns()
    .filter((name) => data.has(name) && countMissing(data.column(name)) === 0)
    .map((name) => [name, countMissing(original.column(name))]);
}

/** What the file's columns mean, for any software. */
export function layoutText({ rows, replicates }: FractionalFile): string {
  const layout = `The file has ${counted(rows.length, "row")}: .id is the original row, and every analysis must use .weight.`;
  if (!replicates) return layout;
  const { count, scale, centre } = replicates;
  const about = centre === "mean" ? "their mean" : "the estimate";
  return `${layout} For a variance, repeat the analysis with each of ${REPLICATE_PREFIX}1 to ${REPLICATE_PREFIX}${count}, add up the squared deviations from ${about}, and multiply by ${scale} (the column .scale).`;
}

export interface Recipes {
  /** A command for the shell. */
  readonly lacuna: string;
  /** Lines of R that end with the survey design in `design`. */
  readonly r: string;
}

/** `format` is that of the file at `path`, and `estimand` serves as the example. */
export function analysisRecipes(
  path: string,
  format: string,
  { scale, centre, df }: FileReplicates,
  estimand: string,
): Recipes {
  const words = [
    ...["lacuna", "estimate", path, "--estimand", estimand, "--method", "complete-case"],
    ...["--weights", ".weight", "--replicate-weights", REPLICATE_PREFIX],
    ...["--replicate-scale", String(scale), "--df", String(df)],
    ...(centre === "mean" ? ["--replicate-centre", "mean"] : []),
  ];
  const r = [
    `d <- ${R_READERS[format].replace("FILE", () => JSON.stringify(path))}`,
    'design <- survey::svrepdesign(data = d, weights = ~.weight, repweights = "^[.]rep[0-9]+$",',
    `  type = "other", scale = d$.scale[1], rscales = 1, mse = ${centre === "mean" ? "FALSE" : "TRUE"})`,
    `design$degf <- ${df}`,
  ];
  return { lacuna: words.map(shellWord).join(" "), r: r.join("\n") };
}
