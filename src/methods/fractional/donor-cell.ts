import { type Control, controlsOf, TIERS } from "./controls.js";
import type { Choices, DonorGroup, Item } from "./donor-groups.js";
import { type AdjustedGroup, RegressionAdjustment } from "./regression-adjustment.js";

/** What a deleted donor keeps of its starting fraction, so that the adjustment stays solvable. */
const DELETED_SHARE = 0.01;

export interface FractionSettings {
  readonly bins: number;
  readonly negative_fractions: boolean;
  readonly replicate_start: "reweighted" | "deleted" | "unchanged";
}

/** The weight that each row has as a donor of an item; usually just its sampling weight. */
export type DonorWeights = (item: Item) => Float64Array;

/** What went short of full efficiency under one set of weights. */
export interface Shortfall {
  readonly item: Item;
  /** No donor has any weight; or the mean or a category's share was missed; or a bin's share was. */
  readonly kind: "no-donor" | "mean" | "bin";
}

/** An item's controls: their places among the cell's, and their values respondent by respondent. */
interface ItemControls {
  readonly item: Item;
  readonly places: readonly number[];
  readonly z: readonly Float64Array[];
}

/** All of a single item's values have their fully efficient fractions as they stand. */
function isExact({ choices, items }: DonorGroup): boolean {
  return choices !== undefined && items.length === 1;
}

function totalOver(rows: readonly number[], weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += weights[rows[i]];
  return total;
}

/** One imputation cell, whose donors are fixed and whose fractions follow the weights. */
export class DonorCell {
  readonly label: string;
  readonly items: readonly Item[];
  readonly groups: readonly DonorGroup[];
  private readonly full: Float64Array;
  private readonly settings: FractionSettings;
  private readonly controls: readonly (Control & { readonly item: Item })[];
  private readonly byItem: readonly ItemControls[];
  private readonly targets: Float64Array;
  private readonly adjustment: RegressionAdjustment;

  constructor(
    label: string,
    items: readonly Item[],
    groups: readonly DonorGroup[],
    full: Float64Array,
    settings: FractionSettings,
  ) {
    this.label = label;
    this.items = items;
    this.groups = groups;
    this.full = full;
    this.settings = settings;
    const adjusted = groups.filter((group) => !isExact(group));
    const controls = items
      .filter((item) => adjusted.some((group) => group.items.includes(item)))
      .flatMap((item) =>
        controlsOf(item.column, item.respondents, full, settings.bins).map((control) => ({
          ...control,
          item,
        })),
      )
      .sort((a, b) => a.tier - b.tier);
    const placesOf = (among: readonly Item[]): number[] =>
      [...controls.keys()].filter((c) => among.includes(controls[c].item));
    const valueAt = (c: number, row: number): number =>
      controls[c].of(controls[c].item.column.values[row]);
    const withControls = (group: DonorGroup): AdjustedGroup => {
      const places = Int32Array.from(placesOf(group.items));
      const z = new Float64Array(group.donors.length * places.length);
      for (let at = 0; at < z.length; at++)
        z[at] = valueAt(places[at % places.length], group.donors[Math.floor(at / places.length)]);
      const { recipients, offsets, fractions } = group;
      return { recipients, offsets, fractions, controls: places, z };
    };
    this.controls = controls;
    this.byItem = items.map((item) => {
      const places = placesOf([item]);
      return {
        item,
        places,
        z: places.map((c) => Float64Array.from(item.respondents.map((row) => valueAt(c, row)))),
      };
    });
    this.targets = new Float64Array(controls.length);
    this.adjustment = new RegressionAdjustment(
      adjusted.map(withControls),
      controls.map(({ tier }) => tier),
    );
  }

  /** Sets the fractions of every group for these sampling weights. */
  reweigh(weights: Float64Array, donorWeights: DonorWeights): Shortfall[] {
    const shortfalls: Shortfall[] = [];
    for (const own of this.byItem) {
      const { item } = own;
      if (this.setTargets(own, donorWeights(item))) continue;
      this.setTargets(own, this.full);
      if (totalOver(item.recipients, weights) > 0) shortfalls.push({ item, kind: "no-donor" });
    }
    for (const group of this.groups) {
      if (group.choices) this.startChoices(group, group.choices, donorWeights(group.items[0]));
      else this.startSampled(group, donorWeights(group.items[0]));
    }
    if (this.controls.length === 0) return shortfalls;
    for (const c of this.adjustment.adjust(
      weights,
      this.targets,
      this.settings.negative_fractions,
    )) {
      const { item, tier } = this.controls[c];
      const kind = tier === TIERS.bin ? "bin" : "mean";
      if (!shortfalls.some((known) => known.item === item && known.kind === kind))
        shortfalls.push({ item, kind });
    }
    return shortfalls;
  }

  /** The respondents' weighted means (equation 19); false if they have no weight. */
  private setTargets(
    { item: { respondents }, places, z }: ItemControls,
    weights: Float64Array,
  ): boolean {
    const total = totalOver(respondents, weights);
    for (let k = 0; k < places.length; k++) {
      const values = z[k];
      let sum = 0;
      for (let i = 0; i < values.length; i++) sum += weights[respondents[i]] * values[i];
      this.targets[places[k]] = sum / total;
    }
    return total > 0;
  }

  /** Each value's share of the pool's weight (equation 12). */
  private startChoices(
    group: DonorGroup,
    { pool, choiceOf, examples }: Choices,
    given: Float64Array,
  ): void {
    const { fractions } = group;
    const weights = totalOver(pool, given) > 0 ? given : this.full;
    const floor = isExact(group) ? -Infinity : DELETED_SHARE;
    let total = 0;
    fractions.fill(0, 0, examples.length);
    for (let i = 0; i < pool.length; i++) {
      const weight = Math.max(weights[pool[i]], floor * this.full[pool[i]]);
      fractions[choiceOf[i]] += weight;
      total += weight;
    }
    for (let e = 0; e < examples.length; e++) fractions[e] /= total;
    for (let e = examples.length; e < fractions.length; e++)
      fractions[e] = fractions[e - examples.length];
  }

  private startSampled(
    { offsets, donors, start, fractions }: DonorGroup,
    weights: Float64Array,
  ): void {
    const { full } = this;
    const rule = this.settings.replicate_start;
    const [least, most] = [
      rule === "unchanged" ? 1 : DELETED_SHARE,
      rule === "reweighted" ? Infinity : 1,
    ];
    for (let j = 1; j < offsets.length; j++) {
      let total = 0;
      for (let e = offsets[j - 1]; e < offsets[j]; e++) {
        const ratio = weights[donors[e]] / full[donors[e]];
        total += fractions[e] = start[e] * (ratio < least ? least : ratio > most ? most : ratio);
      }
      for (let e = offsets[j - 1]; e < offsets[j]; e++) fractions[e] /= total;
    }
  }
}
