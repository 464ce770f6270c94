import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { completeDataset } from "../../src/data/imputations.js";
import { readData } from "../../src/io/read-data.js";
import { writeData } from "../../src/io/write-data.js";
import { scratch } from "../io/scratch.js";

const { path } = scratch();

const SCRIPT = `
  args <- commandArgs(TRUE)
  long <- read.csv(args[1], stringsAsFactors = as.logical(args[2]), encoding = "UTF-8")
  imp <- suppressWarnings(mice::as.mids(long))
  result <- list(m = imp$m, missing = as.list(imp$nmis), last = mice::complete(imp, imp$m))
  cat(jsonlite::toJSON(result, auto_unbox = TRUE, na = "null", digits = NA))
`;

/** Fills each hole with the value of another row, which differs between imputations. */
function borrow(original, m) {
  const donors = original.completeRows(original.incompleteColumns());
  const columns = original.incompleteColumns().map((name) => {
    const { values } = original.modelled(name);
    const rows = Int32Array.from(values.keys()).filter((row) => Number.isNaN(values[row]));
    const draw = (k) => Float64Array.from(rows, (_, i) => values[donors[7 * k + i]]);
    return { name, rows, draws: Array.from({ length: m }, (_, k) => draw(k)) };
  });
  return { original, m, columns };
}

test.each(["TRUE", "FALSE"])(
  "as.mids reads our output with stringsAsFactors = %s",
  async (factors) => {
    const penguins = await readData("examples/penguins.csv");
    const remark = (_, i) => (i % 100 ? `nest ${i}, "wet"\nit's #${i}` : null);
    const cells = Array.from({ length: penguins.rowCount }, remark);
    const imputations = borrow(penguins.withColumns([{ name: "remark", type: "text", cells }]), 3);
    await writeData(imputations, path("long.csv"));
    const script = SCRIPT.trim().replaceAll(/\n\s*/g, "; ");
    const output = execFileSync("Rscript", ["-e", script, path("long.csv"), factors]);
    const { m, missing, last } = JSON.parse(output.toString());
    expect(m).toBe(3);
    expect(missing).toMatchObject({ species: 0, body_mass_g: 2, sex: 11, remark: 4 });
    expect(last).toMatchObject(completeDataset(imputations, 2).toRows());
  },
);
