import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Diagnostic, FitError, InputError, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { independentDesign } from "../../survey/design.js";
import { type Method, method } from "../method.js";
import { type Block, cellOptions, checkCellOptions, planCells } from "./cell-plan.js";
import { DonorCell } from "./donor-cell.js";
import { donorGroups, type Item } from "./donor-groups.js";
import { fractionReplicates, reweighCells } from "./fraction-replicates.js";
import { layOut } from "./fractional-rows.js";
import { shortfallNotes } from "./shortfalls.js";
import { twoPhaseVariance } from "./two-phase.js";

const options = cellOptions.extend({
  donors: z
    .union([z.int().min(2).max(10_000), z.literal("all")])
    .default(5)
    .describe(
      "Donors for each recipient; all is fully efficient. A lone categorical hole always gets every category.",
    ),
  bins: z
    .int()
    .min(1)
    .max(100)
    .default(5)
    .describe(
      "The fractions reproduce each cell's mean and the shares of this many quantile groups.",
    ),
  negative_fractions: z
    .boolean()
    .default(false)
    .describe("Let the adjustment make fractions negative. Otherwise it stops short of that."),
  replicate_start: z
    .enum(["reweighted", "deleted", "unchanged"])
    .default("reweighted")
    .describe(
      "In a replicate, starting fractions follow every change of a donor's weight, only its deletion, or nothing.",
    ),
  variance: z
    .enum(["replicates", "two-phase"])
    .default("replicates")
    .describe(
      "two-phase is a formula, for one column with all donors; it gives no replicate weights.",
    ),
});
type Options = z.infer<typeof options>;

function itemsIn({ columns }: Block, rows: readonly number[], weights: Float64Array): Item[] {
  return columns.flatMap((column) => {
    const { values } = column;
    const recipients = rows.filter((row) => Number.isNaN(values[row]));
    if (recipients.length === 0) return [];
    const respondents = rows.filter((row) => weights[row] > 0 && !Number.isNaN(values[row]));
    return { column, recipients, respondents: respondents.sort((a, b) => values[a] - values[b]) };
  });
}

function donorCells(
  blocks: readonly Block[],
  weights: Float64Array,
  settings: Options,
  random: RandomStream,
  diagnostics: Diagnostic[],
): DonorCell[] {
  const donors = settings.donors === "all" ? Infinity : settings.donors;
  const separated: string[] = [];
  const cells = blocks.flatMap((block) => {
    const stream = random.child("donors", block.columns[0].name);
    return block.cells.flatMap(({ label, rows }) => {
      const items = itemsIn(block, rows, weights);
      const groups = donorGroups(items, weights, donors, stream, (lacked) =>
        separated.push(
          `the cell ${label} has all of ${lacked.map(({ column }) => column.name).join(", ")}`,
        ),
      );
      return items.length > 0 ? new DonorCell(label, items, groups, weights, settings) : [];
    });
  });
  if (separated.length > 0) {
    const others =
      separated.length > 1
        ? ` The same goes for ${separated.length - 1} more patterns of holes.`
        : "";
    diagnostics.push(
      note(
        "separate-donors",
        `No row in ${separated[0]}, so they come from separate donors.${others}`,
      ),
    );
  }
  return cells;
}

function requireTwoPhase(blocks: readonly Block[], cells: readonly DonorCell[]): void {
  const place = "option variance of fractional-hot-deck";
  if (blocks.flatMap(({ columns }) => columns).length > 1)
    throw new InputError(
      place,
      "The two-phase formula is for one incomplete column.",
      "Name it in columns, or use replicates.",
    );
  if (cells.some(({ groups }) => groups.some(({ choices }) => !choices)))
    throw new InputError(
      place,
      "The two-phase formula needs every donor.",
      "Set donors to all, or use replicates.",
    );
}

function loneDonors(cells: readonly DonorCell[]): Diagnostic[] {
  const alone = cells.filter(({ items }) => items[0].respondents.length === 1);
  if (alone.length === 0) return [];
  const others = alone.length > 1 ? `, as have ${alone.length - 1} more` : "";
  const message = `The cell ${alone[0].label} has one donor${others}, so standard errors are too small. Use coarser cells, or set collapse to true.`;
  return [warning("lone-donor", message)];
}

export const fractionalHotDeck: Method = method({
  name: "fractional-hot-deck",
  summary:
    "Gives each missing value several weighted donors from its cell, in one file with replicate weights. Assumes that response is uniform within cells.",
  source: "Fuller and Kim (2005)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  survey: "weighted",
  check: (data, settings) => checkCellOptions(data, settings),
  run(data, settings, { random, design: given }) {
    if (data.rowCount < 2) throw new FitError("A fractional hot deck needs at least two rows.");
    const design = given ?? independentDesign(data.rowCount);
    const { blocks, diagnostics } = planCells(data, settings, design);
    const cells = donorCells(blocks, design.weights, settings, random, diagnostics);
    const layout = layOut(
      data,
      cells.flatMap(({ groups }) => groups),
    );
    diagnostics.push(...shortfallNotes(reweighCells(cells, design.weights)));
    const weights = layout.weigh(design.weights);
    const negative = weights.reduce((count, weight) => count + +(weight < 0), 0);
    if (negative > 0)
      diagnostics.push(
        note(
          "negative-fractions",
          `${negative} rows have a negative weight, which most software refuses.`,
        ),
      );
    const result = {
      shape: "weighted",
      fractional: true,
      data: layout.data,
      rows: layout.rows,
      weights,
    } as const;
    if (settings.variance === "replicates") {
      const [variance, notes] = fractionReplicates(cells, layout, weights, design, random);
      return { ...result, variance, diagnostics: [...diagnostics, ...notes] };
    }
    requireTwoPhase(blocks, cells);
    const respondents = blocks.flatMap(({ columns: [{ values }], cells }) =>
      cells.map(({ rows }) => rows.filter((row) => !Number.isNaN(values[row]))),
    );
    const variance = twoPhaseVariance(cells, respondents, layout, weights, given);
    return { ...result, variance, diagnostics: [...diagnostics, ...loneDonors(cells)] };
  },
});
