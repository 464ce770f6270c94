import type { Dataset } from "../data/dataset.js";
import { describe } from "../data/describe.js";
import type { Diagnostic } from "../numerics/errors.js";
import { descriptionTables } from "../report/data-tables.js";
import { detailTables } from "../report/detail-tables.js";
import { estimateTable } from "../report/estimate-table.js";
import { counted, pValueText, significant } from "../report/numbers.js";
import { simpleTable } from "../report/table.js";
import { estimate } from "../runner/estimate.js";
import type { MethodSettings } from "../runner/prepare-method.js";
import { type IgnorabilityOptions, testIgnorability } from "../runner/test-ignorability.js";
import { type McarOptions, type McarTest, testMcar } from "../runner/test-mcar.js";
import { type DesignFlags, designOf } from "./design-flags.js";
import { print, printJson, printParagraph, printTable, tellAll } from "./output.js";
import type { ReadFlags } from "./read-flags.js";
import { readSamples, type SecondFlags, secondDesignOf } from "./second-flags.js";
import { optionsOf } from "./set-flag.js";

interface Flags extends ReadFlags, SecondFlags {
  readonly json?: boolean;
  readonly set?: readonly [string, string][];
  readonly seed?: number;
  readonly workers?: number;
}

export interface MethodFlags extends Flags, DesignFlags {
  readonly method?: string;
  readonly plugin?: string[];
}

/** What the reader noticed is told even when the work then fails, since it may be the cause. */
export async function withFile(
  file: string,
  flags: Flags,
  work: (data: Dataset, diagnostics: Diagnostic[], second?: Dataset) => Promise<void> | void,
): Promise<void> {
  const diagnostics: Diagnostic[] = [];
  try {
    const [data, second] = await readSamples(file, flags, diagnostics);
    await work(data, diagnostics, second);
  } finally {
    tellAll(diagnostics);
  }
}

export function settingsOf(flags: MethodFlags, data: Dataset, second?: Dataset): MethodSettings {
  const { method, set, seed, workers, plugin } = flags;
  return {
    method: (method ?? set) && { ...optionsOf(set), use: method ?? "chained" },
    design: designOf(flags, data),
    second: second && { data: second, design: secondDesignOf(flags, second) },
    seed,
    workers,
    plugins: plugin,
  };
}

export function describeFile(file: string, flags: Flags): Promise<void> {
  return withFile(file, flags, (data, diagnostics) => {
    const description = describe(data);
    if (flags.json) return printJson({ ...description, diagnostics });
    descriptionTables(description).forEach((table, k) => {
      if (k > 0) print();
      printTable(table);
    });
  });
}

function printTest(result: McarTest, flags: Flags, diagnostics: Diagnostic[]): void {
  diagnostics.push(...result.diagnostics);
  if (flags.json) return printJson({ ...result, diagnostics });
  const row = [
    result.test,
    significant(result.statistic),
    Number.isNaN(result.df) ? "" : String(result.df),
    pValueText(result.pValue),
  ];
  printTable(simpleTable(["test", "statistic", "df", "p"], [row]));
  for (const table of detailTables(result.details)) {
    print();
    printTable(table);
  }
  print();
  printParagraph(result.conclusion, "");
}

export function mcarFile(file: string, flags: Flags & { readonly test: string }): Promise<void> {
  return withFile(file, flags, async (data, diagnostics) => {
    const { test, set, seed, workers } = flags;
    const result = await testMcar(data, { ...optionsOf(set), test, seed, workers } as McarOptions);
    printTest(result, flags, diagnostics);
  });
}

export function ignorabilityFile(
  file: string,
  flags: Flags & Partial<Pick<IgnorabilityOptions, "instrument" | "outcome" | "response">>,
): Promise<void> {
  return withFile(file, flags, async (data, diagnostics) => {
    const { instrument, outcome, response, set, seed } = flags;
    const options = { instrument, outcome, response, ...optionsOf(set), seed };
    printTest(await testIgnorability(data, options as IgnorabilityOptions), flags, diagnostics);
  });
}

export function estimateFile(
  file: string,
  flags: MethodFlags & { readonly estimand: string[]; readonly level?: number },
): Promise<void> {
  return withFile(file, flags, async (data, diagnostics, second) => {
    const {
      estimates,
      method,
      level,
      details,
      diagnostics: own,
    } = await estimate(data, {
      ...settingsOf(flags, data, second),
      estimand: flags.estimand,
      level: flags.level,
    });
    diagnostics.push(...own);
    if (flags.json) return printJson({ method, level, estimates, details, diagnostics });
    printTable({
      ...estimateTable(estimates, level),
      notes: [
        `Method: ${method}, on ${counted(data.rowCount, "row")}${second ? `, with ${second.rowCount} in the second sample` : ""}.`,
      ],
    });
    for (const table of detailTables(details)) {
      print();
      printTable(table);
    }
  });
}
