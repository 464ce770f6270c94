import type { WeightingDetails } from "../methods/weighting/balance.js";
import { fixed, pValueText, significant } from "./numbers.js";
import { selectionTables } from "./selection-table.js";
import { simpleTable, type Table } from "./table.js";

type ByQuantity = Readonly<Record<string, number>>;
type Details = Partial<WeightingDetails> & { rHat?: ByQuantity; effectiveDraws?: ByQuantity };

/** Longer tables show only their worst rows. */
const MOST_ROWS = 15;

function worstOf<Row>(rows: readonly Row[], badness: (row: Row) => number): [Row[], string[]] {
  if (rows.length <= MOST_ROWS) return [[...rows], []];
  const worst = rows.toSorted((a, b) => badness(b) - badness(a)).slice(0, MOST_ROWS);
  return [worst, [`The worst ${MOST_ROWS} of ${rows.length} are shown.`]];
}

function weightTables({ weights }: Details): Table[] {
  if (typeof weights?.effectiveSize !== "number") return [];
  const row = [weights.effectiveSize, weights.smallest, weights.largest].map((x) => significant(x));
  return [simpleTable(["", "effective sample size", "smallest", "largest"], [["weights", ...row]])];
}

function balanceTables({ balance }: Details): Table[] {
  if (!Array.isArray(balance) || typeof balance[0]?.after !== "number") return [];
  const all: WeightingDetails["balance"] = balance;
  const [shown, notes] = worstOf(all, ({ after }) => Math.abs(after));
  const rows = shown.map((entry) => [
    entry.covariate,
    ...[entry.sample, entry.respondents, entry.weighted].map((x) => significant(x)),
    ...[entry.before, entry.after].map((x) => fixed(x, 3)),
  ]);
  const headings = ["covariate", "sample", "respondents", "weighted", "gap before", "gap after"];
  const meaning =
    "Means, and the respondents' gap from the sample in standard deviations, before and after weighting.";
  return [{ ...simpleTable(headings, rows), notes: [meaning, ...notes] }];
}

const NOTICEABLE_R_HAT = 1.1;
const SHORT_CHAINS =
  "Short chains make R-hat noisy. A warning is given when they differ by more than chance.";

function chainTables({ rHat, effectiveDraws }: Details): Table[] {
  const entries = Object.entries(rHat ?? {}).filter(([, value]) => typeof value === "number");
  if (entries.length === 0) return [];
  const [shown, notes] = worstOf(entries, ([, value]) => value);
  const rows = shown.map(([name, value]) => [
    name,
    fixed(value, 3),
    ...(effectiveDraws ? [name in effectiveDraws ? fixed(effectiveDraws[name], 0) : ""] : []),
  ]);
  const headings = ["chains of", "R-hat", ...(effectiveDraws ? ["effective draws"] : [])];
  // Without effective draws these are the short chains of an imputation, with a few draws each.
  const noisy = !effectiveDraws && entries.some(([, value]) => value > NOTICEABLE_R_HAT);
  return [{ ...simpleTable(headings, rows), notes: noisy ? [SHORT_CHAINS, ...notes] : notes }];
}

function partialTables({ partialPValues }: { partialPValues?: ByQuantity }): Table[] {
  const entries = Object.entries(partialPValues ?? {});
  if (typeof entries[0]?.[1] !== "number") return [];
  const [shown, notes] = worstOf(entries, ([, p]) => p);
  const rows = shown.map(([name, p]) => [name, pValueText(p)]);
  return [{ ...simpleTable(["without the holes of", "partial p"], rows), notes }];
}

/** The selection, weights, balance, mixing of chains and partial tests, as far as a result's `details` have them. */
export function detailTables(details: Readonly<Record<string, unknown>>): Table[] {
  return [selectionTables, weightTables, balanceTables, chainTables, partialTables].flatMap(
    (tables) => tables(details),
  );
}
