import { matchArguments, requiredArgument } from "../language/arguments.js";
import { type Call, ExpressionError, print } from "../language/syntax.js";
import type { DataModel } from "./data-model.js";
import { columnsNamed } from "./imputation-error.js";
import type { Score } from "./score.js";

/** `r_hat(y)`: the potential scale reduction of a column's chains, from methods that report one. */
export function readRHat(call: Call, model: DataModel): Score {
  const node = requiredArgument(matchArguments(call, ["y"], 1), "y");
  const names = columnsNamed(node, model);
  if (names.length > 1)
    throw new ExpressionError(node, `${print(node)} is a block of columns.`, "Name one of them.");
  return {
    source: "score",
    text: print(call),
    names,
    measure: ({ details }) =>
      new Map<string, number>(Object.entries(details?.rHat ?? {})).get(names[0]),
  };
}
