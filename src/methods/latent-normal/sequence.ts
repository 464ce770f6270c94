// The order of gerbil's columns, and the predictors that its options allow each.
import type { ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { print } from "../../language/syntax.js";
import { InputError } from "../../numerics/errors.js";
import { predictorsOf } from "../options.js";

type Named = string | string[] | 1;

/** Runs `work`, placing any bad input that it finds within an option. */
export function inOption<Result>(option: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.within(`option ${option} of gerbil`) : error;
  }
}

/** Refuses a name that is not among the modelled columns. */
export function requireModelled(
  name: string,
  data: Dataset,
  columns: readonly ModelledColumn[],
): string {
  data.modelled(name);
  if (columns.some((column) => column.name === name)) return name;
  throw new InputError(`column "${name}"`, "Option columns leaves it out.", "Add it there.");
}

function namesOf(option: Named, data: Dataset, columns: readonly ModelledColumn[]): string[] {
  const names = predictorsOf(option, data).terms.map((term) => {
    if (term.length === 1 && term[0].kind === "name") return term[0].name;
    const remedy = "Make it a column of the data first.";
    throw new InputError(term.map(print).join(":"), "A predictor must be a column.", remedy);
  });
  return names.map((name) => requireModelled(name, data, columns));
}

/** The predictors that the option names, for all columns or for some in particular. */
export interface NamedPredictors {
  readonly shared?: readonly string[];
  readonly own: ReadonlyMap<string, readonly string[]>;
}

export function namedPredictors(
  option: Named | Readonly<Record<string, Named>> | undefined,
  data: Dataset,
  columns: readonly ModelledColumn[],
): NamedPredictors {
  if (option === undefined) return { own: new Map() };
  if (typeof option !== "object" || Array.isArray(option))
    return { shared: inOption("predictors", () => namesOf(option, data, columns)), own: new Map() };
  const entries = Object.entries(option).map(([name, named]) =>
    inOption(`predictors.${name}`, (): [string, string[]] => [
      requireModelled(name, data, columns),
      namesOf(named, data, columns).filter((other) => other !== name),
    ]),
  );
  return { own: new Map(entries) };
}

/** The names in their given order, except that each comes after those that it `needs`. */
export function inSequence(
  names: readonly string[],
  needs: (name: string) => readonly string[],
): string[] {
  const placed = new Set<string>();
  const place = (name: string, waiting: readonly string[]): void => {
    if (placed.has(name) || !names.includes(name)) return;
    if (waiting.includes(name)) {
      const circle = [...waiting.slice(waiting.indexOf(name)), name].join(" on ");
      const remedy =
        "Name each dependency in one direction only: in a joint model it then works both ways.";
      throw new InputError("options of gerbil", `Columns depend in a circle: ${circle}.`, remedy);
    }
    for (const other of needs(name)) place(other, [...waiting, name]);
    placed.add(name);
  };
  for (const name of names) place(name, []);
  return [...placed];
}
