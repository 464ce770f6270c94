// Reads the options that are given per column, and checks them against the data.
import type { Dataset } from "../../data/dataset.js";
import { print } from "../../language/syntax.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import { learnerOf } from "../learners.js";
import { predictorsOf } from "../options.js";
import { IMPUTER_NAMES, IMPUTERS, type ImputerName } from "./imputers/index.js";
import { DEFAULT_LEARNER } from "./imputers/learner.js";
import type { ChainedOptions } from "./options.js";
import { isNumericVariable, type Variable } from "./variable.js";

const DEFAULT_IMPUTERS: Readonly<Record<Variable["type"], ImputerName>> = {
  continuous: "pmm",
  count: "pmm",
  binary: "logistic",
  ordinal: "proportional-odds",
  nominal: "multinomial",
};
/** A multinomial fit takes time in the square of the levels, and most of them are then rare. */
const MOST_MULTINOMIAL_LEVELS = 20;
const PER_COLUMN = ["imputer", "predictors", "bounds", "delta"] as const;

function isByColumn<Value>(option: unknown): option is Readonly<Record<string, Value>> {
  return typeof option === "object" && !Array.isArray(option);
}

/** What an option says of this column in particular. */
function entryOf<Value>(option: unknown, name: string): Value | undefined {
  return isByColumn<Value>(option) && Object.hasOwn(option, name) ? option[name] : undefined;
}

function refuse(option: string, name: string, reason: string, remedy: string): InputError {
  return new InputError(`option ${option}.${name} of chained`, reason, remedy);
}

/** Runs `work`, placing any bad input that it finds within an option. */
export function inOption<Result>(option: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.within(`option ${option} of chained`) : error;
  }
}

/** Refuses settings for a column that does not exist or that no imputer draws. */
export function checkColumnNames(
  options: ChainedOptions,
  data: Dataset,
  excluded: readonly string[],
): void {
  for (const key of PER_COLUMN) {
    const option = options[key];
    for (const name of isByColumn(option) ? Object.keys(option) : []) {
      inOption(key, () => data.modelled(name));
      const role = excluded.includes(name)
        ? "excluded"
        : entryOf(options.passive, name) && "passive";
      if (role)
        throw refuse(
          key,
          name,
          `${name} is ${role}, so it is not imputed.`,
          "Remove one of the two settings.",
        );
    }
  }
}

/** Refuses a learner with bad options, or one that no column would use. */
export function checkLearner({ imputer, learner, learner_options }: ChainedOptions): void {
  if (learner === undefined && learner_options === undefined) return;
  const named = isByColumn(imputer) ? Object.values(imputer) : [imputer ?? (learner && "learner")];
  if (!named.includes("learner")) {
    const place = `option ${learner ? "learner" : "learner_options"} of chained`;
    throw new InputError(place, "No column has the imputer learner.", "Set imputer to learner.");
  }
  learnerOf({ learner: learner ?? DEFAULT_LEARNER, learner_options });
}

export function imputerFor(
  target: Variable,
  options: ChainedOptions,
  diagnostics: Diagnostic[],
): ImputerName {
  const { imputer = options.learner === undefined ? undefined : "learner" } = options;
  const { name, type } = target;
  const suits = (choice: ImputerName): boolean => IMPUTERS[choice].suits.includes(type);
  const own = entryOf<ImputerName>(imputer, name);
  if (own === "pmm" && type === "nominal") {
    const message = `${name} is nominal, so pmm matched on the numbers of its levels, which imposes their order. multinomial does not.`;
    diagnostics.push(warning("levels-as-numbers", message, name));
  } else if (own && !suits(own)) {
    const remedy = `Choose from: ${IMPUTER_NAMES.filter(suits).join(", ")}; or declare another type.`;
    throw refuse("imputer", name, `${own} cannot impute ${name}, which is ${type}.`, remedy);
  }
  if (own) return own;
  const general = typeof imputer === "string" ? imputer : undefined;
  let choice = general && suits(general) ? general : DEFAULT_IMPUTERS[type];
  let why = general && general !== choice && `${general} does not suit ${name}, which is ${type}`;
  if (choice === "multinomial" && target.present.length > MOST_MULTINOMIAL_LEVELS) {
    choice = "cart";
    why = `${name} has ${target.present.length} levels, too many for multinomial unless you name it for this column`;
  }
  if (why) diagnostics.push(note("other-imputer", `${why}, so ${choice} imputes it.`, name));
  return choice;
}

/** The columns that an entry of `predictors` names. */
function namesOf(option: string | string[] | 1, data: Dataset): string[] {
  if (Array.isArray(option)) return option.map((name) => data.modelled(name).name);
  if (option !== 1 && data.has(option)) return [data.modelled(option).name];
  return predictorsOf(option, data).terms.map((term) => {
    if (term.length === 1 && term[0].kind === "name") return data.modelled(term[0].name).name;
    const remedy = "Give it a name in passive, and list that name here.";
    throw new InputError(term.map(print).join(":"), "A predictor must be a column.", remedy);
  });
}

/** The predictors that the options name, if any, and whether they name them for this column alone. */
export function namedPredictors(
  { name }: Variable,
  { predictors }: ChainedOptions,
  data: Dataset,
): { names?: readonly string[]; own: boolean } {
  const own = entryOf<string | string[] | 1>(predictors, name);
  if (own !== undefined)
    return { names: inOption(`predictors.${name}`, () => namesOf(own, data)), own: true };
  if (predictors === undefined || isByColumn(predictors)) return { own: false };
  return { names: inOption("predictors", () => namesOf(predictors, data)), own: false };
}

export function boundsFor(
  target: Variable,
  options: ChainedOptions,
  diagnostics: Diagnostic[],
): [number, number] {
  const { name, values } = target;
  const given = entryOf<readonly (number | null)[]>(options.bounds, name);
  const [low, high] = [given?.[0] ?? -Infinity, given?.[1] ?? Infinity];
  if (!given) return [low, high];
  if (!isNumericVariable(target)) {
    throw refuse(
      "bounds",
      name,
      `${name} is ${target.type}.`,
      "Give bounds to numeric columns only.",
    );
  }
  if (low >= high)
    throw refuse("bounds", name, `${low} is not below ${high}.`, "Write the lowest value first.");
  const outside = values.filter((x) => x < low || x > high).length;
  if (outside > 0) {
    const message = `${outside} observed values of ${name} lie outside its bounds. They are kept as they are.`;
    diagnostics.push(warning("observed-out-of-bounds", message, name));
  }
  return [low, high];
}

export function deltaFor(target: Variable, imputer: ImputerName, options: ChainedOptions): number {
  const { name, type } = target;
  const delta = entryOf<number>(options.delta, name) ?? 0;
  if (delta === 0 || isNumericVariable(target) || IMPUTERS[imputer].shiftsLogOdds) return delta;
  const remedy =
    type === "nominal"
      ? "Declare an order for its levels, or remove the shift."
      : `Impute it with ${DEFAULT_IMPUTERS[type]}.`;
  throw refuse(
    "delta",
    name,
    `${imputer} has no log odds to shift for the ${type} column ${name}.`,
    remedy,
  );
}
