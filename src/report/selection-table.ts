import { fixed } from "./numbers.js";
import { simpleTable, type Table } from "./table.js";

type ByTerm = Readonly<Record<string, number>>;

/** Candidates below this probability are only counted. */
const LEAST_SHOWN = 0.05;

/** The covariates that a method selected, or their inclusion probabilities, the surest first. */
export function selectionTables(details: {
  inclusion?: ByTerm;
  outcomeInclusion?: ByTerm;
}): Table[] {
  const { inclusion, outcomeInclusion } = details;
  const ranked = Object.entries(outcomeInclusion ?? inclusion ?? {}).sort((a, b) => b[1] - a[1]);
  if (!inclusion || typeof ranked[0]?.[1] !== "number") return [];
  const models = outcomeInclusion ? [inclusion, outcomeInclusion] : [inclusion];
  const rows = ranked
    .filter(([, share]) => share >= LEAST_SHOWN)
    .map(([term]) => [term, ...models.map((model) => fixed(model[term], 2))]);
  const headings = ["covariate", "in the response model", "in the outcome model"];
  const notes = [
    `Inclusion probabilities; ${ranked.length - rows.length} of ${ranked.length} candidates are below ${LEAST_SHOWN} and not shown.`,
  ];
  return [{ ...simpleTable(headings.slice(0, models.length + 1), rows), notes }];
}
