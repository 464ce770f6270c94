// How to analyse a fractionally imputed file, spelled out for Lacuna and for R.
import { type FileReplicates, REPLICATE_PREFIX } from "../methods/fractional/fractional-file.js";
import { shellWord } from "./replay-command.js";

const R_READERS: Readonly<Record<string, string>> = {
  csv: "read.csv(FILE)",
  tsv: "read.delim(FILE)",
  json: "jsonlite::fromJSON(FILE)",
  jsonl: "jsonlite::stream_in(file(FILE))",
  parquet: "as.data.frame(arrow::read_parquet(FILE))",
  xlsx: "as.data.frame(readxl::read_excel(FILE))",
};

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
