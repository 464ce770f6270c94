// Within a cell, the recipients that lack the same columns get their donors together.
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { InputError } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { type Donations, everyDonor, sampleDonors } from "./donor-sample.js";

/** More fractional rows than this would not fit in memory. */
const MOST_ROWS = 10_000_000;

/** A column that has holes in the cell. */
export interface Item {
  readonly column: ModelledColumn;
  /** Its respondents of positive weight, in order of their values. */
  readonly respondents: readonly number[];
  readonly recipients: readonly number[];
}

/** The distinct values in a pool of donors. */
export interface Choices {
  readonly pool: readonly number[];
  /** Which value each of the pool has. */
  readonly choiceOf: Int32Array;
  /** A row for each value. */
  readonly examples: readonly number[];
}

export interface DonorGroup extends Donations {
  /** Each donor gives all of these at once. */
  readonly items: readonly Item[];
  readonly recipients: readonly number[];
  /** Present if every recipient gets every distinct value, which is fully efficient. */
  readonly choices?: Choices;
  /** Under the weights last used. */
  readonly fractions: Float64Array;
}

export function requireRoom(rows: number, remedy: string): void {
  if (rows <= MOST_ROWS) return;
  const reason = `It would make more than ${MOST_ROWS.toLocaleString("en")} rows.`;
  throw new InputError("method fractional-hot-deck", reason, remedy);
}

function observedOn({ column }: Item, rows: readonly number[]): number[] {
  return rows.filter((row) => !Number.isNaN(column.values[row]));
}

/** The items in as few sets as a greedy pass finds, each with the rows that have all of it. */
function jointPools(items: readonly Item[]): { items: Item[]; pool: readonly number[] }[] {
  const parts: { items: Item[]; pool: readonly number[] }[] = [];
  for (const item of items) {
    const joined = parts.some((part) => {
      const pool = observedOn(item, part.pool);
      if (pool.length > 0) Object.assign(part, { items: [...part.items, item], pool });
      return pool.length > 0;
    });
    if (!joined) parts.push({ items: [item], pool: item.respondents });
  }
  return parts;
}

/** Undefined if there are more than `most` distinct values. */
function choicesIn(
  items: readonly Item[],
  pool: readonly number[],
  most: number,
): Choices | undefined {
  const known = new Map<string | number, number>();
  const examples: number[] = [];
  const choiceOf = new Int32Array(pool.length);
  for (let i = 0; i < pool.length; i++) {
    const key =
      items.length === 1
        ? items[0].column.values[pool[i]]
        : items.map(({ column }) => column.values[pool[i]]).join();
    if (!known.has(key)) known.set(key, examples.push(pool[i]) - 1);
    if (examples.length > most) return undefined;
    choiceOf[i] = known.get(key) as number;
  }
  return { pool, choiceOf, examples };
}

/** The recipients of each combination of items, which keep their order. */
function patternsOf(items: readonly Item[]): { items: Item[]; recipients: number[] }[] {
  if (items.length === 1) return [{ items: [...items], recipients: [...items[0].recipients] }];
  const lacking = new Map<number, number[]>();
  items.forEach(({ recipients }, k) => {
    for (const row of recipients) lacking.set(row, [...(lacking.get(row) ?? []), k]);
  });
  const patterns = new Map<string, { items: Item[]; recipients: number[] }>();
  for (const [row, which] of lacking) {
    const pattern = patterns.get(which.join()) ?? {
      items: which.map((k) => items[k]),
      recipients: [],
    };
    patterns.set(which.join(), pattern);
    pattern.recipients.push(row);
  }
  return [...patterns.values()];
}

/**
 * Gives each recipient `donors` donors, or every distinct value if there are no more than that or
 * the only hole is in a categorical column. Donors are sorted by the first item that they give.
 * `apart` is told of items that no row has together, which then come from separate donors.
 */
export function donorGroups(
  items: readonly Item[],
  weights: Float64Array,
  donors: number,
  random: RandomStream,
  apart: (items: readonly Item[]) => void,
): DonorGroup[] {
  return patternsOf(items).flatMap(({ items: lacked, recipients }) => {
    const parts = jointPools(lacked);
    if (parts.length > 1) apart(lacked);
    return parts.map(({ items, pool }) => {
      const category = items.length === 1 && isCategorical(items[0].column);
      const choices = choicesIn(items, pool, category ? Infinity : donors);
      requireRoom(
        recipients.length * (choices?.examples.length ?? donors),
        "Use fewer donors, or smaller cells.",
      );
      const donations = choices
        ? everyDonor(choices.examples, recipients.length)
        : sampleDonors(pool, weights, recipients.length, donors, random);
      return {
        ...donations,
        items,
        recipients,
        choices,
        fractions: new Float64Array(donations.donors.length),
      };
    });
  });
}
