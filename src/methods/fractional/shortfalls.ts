// Words for the cells in which the fractions fell short of full efficiency.
import { isCategorical } from "../../data/column.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import type { DonorCell, Shortfall } from "./donor-cell.js";

export type CellShortfall = Shortfall & { readonly cell: DonorCell };

function cellsIn(shortfalls: readonly CellShortfall[]): string {
  const [first, ...others] = new Set(shortfalls.map(({ cell }) => cell));
  return `the cell ${first.label}${others.length > 0 ? ` and ${others.length} more` : ""}`;
}

function columnsIn(shortfalls: readonly CellShortfall[]): string {
  return [...new Set(shortfalls.map(({ item }) => item.column.name))].join(", ");
}

/** For the full sample. */
export function shortfallNotes(shortfalls: readonly CellShortfall[]): Diagnostic[] {
  const means = shortfalls.filter(({ kind }) => kind === "mean");
  const bins = shortfalls.filter(
    ({ kind, item }) => kind === "bin" && !means.some((other) => other.item === item),
  );
  const shares = means.some(({ item }) => isCategorical(item.column)) ? " or category shares" : "";
  const say = (code: string, own: readonly CellShortfall[], what: string): Diagnostic[] => {
    if (own.length === 0) return [];
    const message = `In ${cellsIn(own)}, the donors drawn could not reproduce exactly the respondents' ${what} of ${columnsIn(own)}, so a little imputation noise remains. More donors or larger cells would remove it.`;
    return [note(code, message)];
  };
  return [
    ...say("inexact-mean", means, `mean${shares}`),
    ...say("inexact-bins", bins, "quantiles"),
  ];
}

/** For the replicates, given each one's shortfalls. */
export function replicateNotes(
  byReplicate: readonly (readonly CellShortfall[])[],
  count: number,
): Diagnostic[] {
  const of = (kind: Shortfall["kind"]): [string, CellShortfall[]] => {
    const lists = byReplicate
      .map((own) => own.filter((entry) => entry.kind === kind))
      .filter((own) => own.length > 0);
    return [`${lists.length} of ${count} replicates`, lists.flat()];
  };
  const [[whenBare, bare], [whenInexact, inexact]] = [of("no-donor"), of("mean")];
  const diagnostics: Diagnostic[] = [];
  if (bare.length > 0) {
    const message = `In ${whenBare}, ${cellsIn(bare)} lost every donor for ${columnsIn(bare)} and kept the full sample's mean, so standard errors are too small. Use coarser cells, or set collapse to true.`;
    diagnostics.push(warning("replicate-without-donors", message));
  }
  if (inexact.length > 0) {
    const message = `In ${whenInexact}, the fractions for ${columnsIn(inexact)} came only close to the replicate's mean in ${cellsIn(inexact)}.`;
    diagnostics.push(note("inexact-replicates", message));
  }
  return diagnostics;
}
