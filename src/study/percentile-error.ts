// How far the rows' percentile scores after imputation lie from those of the data before deletion.
import {
  type PercentileScores,
  scoreImputations,
  scoreRows,
} from "../estimands/percentile-scores.js";
import { evaluateCondition } from "../estimands/primitive.js";
import { matchArguments } from "../language/arguments.js";
import { type Call, type Node, namesIn, print } from "../language/syntax.js";
import type { MethodResult } from "../methods/method.js";
import { FitError } from "../numerics/errors.js";
import { RandomStream } from "../numerics/random.js";
import { filled, mean } from "../numerics/vectors.js";
import type { DataModel } from "./data-model.js";
import { crps } from "./ensemble-scores.js";
import { choiceOf, columnsNamed } from "./imputation-error.js";
import type { Generated, Score } from "./score.js";

const LOSSES: Readonly<
  Record<string, (found: PercentileScores, row: number, truth: number) => number>
> = {
  mae: ({ scores }, row, truth) => Math.abs(scores[row] - truth),
  bias: ({ scores }, row, truth) => scores[row] - truth,
  crps: ({ draws }, row, truth) =>
    crps(Float64Array.from(draws, (draw) => draw[row]).sort(), filled(draws.length, 1), truth),
};

/** A study asks for several losses and groups of one result, and ranking its datasets is the costly part. */
const ranked = new WeakMap<
  MethodResult,
  { readonly key: string; readonly found: PercentileScores }
>();

function namesUnder(node: Node | undefined, model: DataModel): string[] {
  if (!node) return [];
  return (node.kind === "list" ? node.items : [node]).flatMap((item) => columnsNamed(item, model));
}

/** `percentile_error(higher, lower, loss, where)`. A method that imputes nothing is scored with its gaps. */
export function readPercentileError(call: Call, model: DataModel): Score {
  const given = matchArguments(call, ["higher", "lower"], 0, ["loss", "where"]);
  const [higher, lower] = ["higher", "lower"].map((side) => namesUnder(given.get(side), model));
  const loss = LOSSES[choiceOf(given, "loss", LOSSES) ?? "mae"];
  const where = given.get("where");
  const conditions = where ? namesIn(where) : [];
  const rowsOf = ({ realisation }: Generated): number[] => {
    const inside = where
      ? evaluateCondition(where, {
          ...realisation.scope(RandomStream.from("unused")),
          random: undefined,
        })
      : filled(realisation.rows, 1);
    return [...inside.keys()].filter((row) => inside[row] === 1);
  };
  const measure = (result: MethodResult, generated: Generated): number => {
    const rows = rowsOf(generated);
    if (rows.length === 0) throw new FitError(`No row meets the condition of ${print(call)}.`);
    const asTheyStand = { original: generated.observed, m: 0, columns: [] };
    const imputations = ("imputations" in result && result.imputations) || asTheyStand;
    const [key, known] = [JSON.stringify([higher, lower]), ranked.get(result)];
    const found =
      known?.key === key ? known.found : scoreImputations(imputations, { higher, lower });
    ranked.set(result, { key, found });
    const truths = scoreRows(generated.full, { higher, lower });
    return mean(Float64Array.from(rows, (row) => loss(found, row, truths[row])));
  };
  const check = (generated: Generated): void => {
    rowsOf(generated);
    scoreRows(generated.full, { higher, lower });
  };
  return {
    source: "score",
    text: print(call),
    names: [...higher, ...lower, ...conditions],
    check,
    measure,
  };
}
