import { expect, test } from "vitest";
import { growTree, presort } from "../../../src/models/tree/grow-tree.js";
import { leafOf } from "../../../src/models/tree/tree.js";
import { column, R } from "../against-r.js";

const CLASSES = { number: 0, event: 2, choice: 3 };
const settings = { minLeaf: 5, minSplit: 15, maxDepth: 30, complexity: 1e-4 };
const features = [
  { values: column("x"), levels: 0 },
  { values: column("z"), levels: 0 },
  { values: column("group"), levels: 6 },
];

const leavesOf = (tree, of) => Array.from(of[0].values, (_, row) => leafOf(tree, of, row));
/** Names each leaf by its first row, so that numberings can be compared. */
const partition = (leaves) => leaves.map((leaf) => leaves.indexOf(leaf));

test.each(R.trees)(
  "the leaves for $outcome at complexity $complexity equal rpart's",
  ({ outcome, complexity, leaves }) => {
    const y = { y: column(outcome), classes: CLASSES[outcome] };
    const tree = growTree(features.map(presort), y, { ...settings, complexity });
    expect(partition(leavesOf(tree, features))).toEqual(partition(leaves));
  },
);

test("each training row is a member of the leaf it falls in, and no leaf is too small", () => {
  const tree = growTree(features.map(presort), { y: column("number"), classes: 0 }, settings);
  leavesOf(tree, features).forEach((leaf, row) => {
    const members = tree.members.subarray(tree.start[leaf], tree.end[leaf]);
    expect(members.includes(row) && members.length >= 5).toBe(true);
  });
});

test("many levels that determine one of several classes give pure leaves", () => {
  const site = [{ values: Float64Array.from({ length: 600 }, (_, i) => i % 60), levels: 60 }];
  const y = site[0].values.map((level) => (level * 7) % 4);
  const leaves = leavesOf(growTree(site.map(presort), { y, classes: 4 }, settings), site);
  expect(partition(leaves)).toEqual(partition([...y]));
});

test("a level that the tree has not seen follows the larger side", () => {
  const values = Float64Array.from({ length: 30 }, (_, i) => +(i >= 10));
  const tree = growTree([{ values, levels: 3 }], { y: values, classes: 0 }, settings);
  const [small, large, unseen] = leavesOf(tree, [{ values: Float64Array.of(0, 1, 2), levels: 3 }]);
  expect(unseen).toBe(large);
  expect(unseen).not.toBe(small);
});

test("neighbouring floating-point numbers are told apart", () => {
  const y = Float64Array.from({ length: 20 }, (_, i) => i % 2);
  const close = [{ values: y.map((k) => 1 + k * Number.EPSILON), levels: 0 }];
  const tree = growTree(close.map(presort), { y, classes: 0 }, settings);
  expect(partition(leavesOf(tree, close))).toEqual([...y]);
});
