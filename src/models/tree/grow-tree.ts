import { indices, orderOf } from "../../numerics/order.js";
import { type Criterion, criterionFor } from "./criteria.js";
import { LevelSplitter } from "./level-splitter.js";
import { type Feature, LEAF, type Tree, type TreeOutcome } from "./tree.js";

/** A feature with its rows in increasing order; sorted once, it serves any number of trees. */
export interface SortedFeature extends Feature {
  /** Absent for categories. */
  readonly order?: Int32Array;
}

export interface TreeSettings {
  /** Fewest rows in a leaf, and in a node that is split. */
  readonly minLeaf: number;
  readonly minSplit: number;
  readonly maxDepth: number;
  /** Each extra leaf must remove more than this share of the root's error. */
  readonly complexity: number;
}

/** Gains that differ by less than this share are equal but for rounding; the first one wins. */
const TIED = 1e-10;

export function presort(feature: Feature): SortedFeature {
  const { values, levels } = feature;
  return { values, levels, order: levels > 0 ? undefined : orderOf(values).order };
}

/** Every node owns one range of positions, the same in `members` and in each feature's order. */
class Grower {
  private readonly features: readonly SortedFeature[];
  private readonly settings: TreeSettings;
  private readonly criterion: Criterion;
  /** By feature: its rows in order, or the search over its levels. */
  private readonly searches: readonly (Int32Array | LevelSplitter)[];
  private readonly nodes: Omit<Tree, "goesLeft">;
  private readonly goesLeft: number[] = [];
  private readonly isLeft: Uint8Array;
  private readonly spare: Int32Array;
  private count = 1;
  private leafCost = 0;

  constructor(features: readonly SortedFeature[], outcome: TreeOutcome, settings: TreeSettings) {
    const rows = outcome.y.length;
    const most = 2 * Math.ceil(rows / settings.minLeaf);
    this.features = features;
    this.settings = settings;
    this.criterion = criterionFor(outcome);
    this.searches = features.map(
      (feature) =>
        feature.order?.slice() ?? new LevelSplitter(feature, this.criterion, settings.minLeaf),
    );
    const [feature, left, start, end] = [0, 1, 2, 3].map(() => new Int32Array(most));
    this.nodes = { feature, cut: new Float64Array(most), left, start, end, members: indices(rows) };
    this.isLeft = new Uint8Array(rows);
    this.spare = new Int32Array(rows);
  }

  run(): Tree {
    const { members } = this.nodes;
    this.leafCost = this.settings.complexity * this.criterion.enter(members, 0, members.length);
    this.grow(0, 0, members.length, 0);
    return { ...this.nodes, goesLeft: Uint8Array.from(this.goesLeft) };
  }

  /** Grows and prunes a subtree; returns its error plus the cost of its leaves beyond the first. */
  private grow(node: number, start: number, end: number, depth: number): number {
    const { nodes, settings } = this;
    nodes.feature[node] = LEAF;
    nodes.start[node] = start;
    nodes.end[node] = end;
    const error = this.criterion.enter(nodes.members, start, end);
    if (end - start < settings.minSplit || depth === settings.maxDepth || error <= this.leafCost)
      return error;
    const feature = this.choose(node, start, end, error);
    if (feature === LEAF) return error;
    const middle = this.divide(node, feature, start, end);
    const left = this.count;
    this.count += 2;
    const cost =
      this.grow(left, start, middle, depth + 1) +
      this.grow(left + 1, middle, end, depth + 1) +
      this.leafCost;
    if (cost >= error) {
      this.count = left;
      return error;
    }
    nodes.feature[node] = feature;
    nodes.left[node] = left;
    return cost;
  }

  /** The feature with the best split, or `LEAF`. A numeric one's cut is stored in the node. */
  private choose(node: number, start: number, end: number, error: number): number {
    const { criterion, nodes } = this;
    let best = TIED * error;
    let chosen = LEAF;
    for (let j = 0; j < this.searches.length; j++) {
      const search = this.searches[j];
      const { values } = this.features[j];
      const byLevel = search instanceof LevelSplitter;
      const gain = byLevel
        ? search.split(nodes.members, start, end)
        : criterion.scan(values, search, start, end, this.settings.minLeaf);
      if (gain <= best * (1 + TIED)) continue;
      best = gain;
      chosen = j;
      if (byLevel) continue;
      const below = values[search[criterion.position - 1]];
      const above = values[search[criterion.position]];
      // Halfway between neighbouring floating-point numbers can round down to the lower.
      nodes.cut[node] = (below + above) / 2 > below ? (below + above) / 2 : above;
    }
    return chosen;
  }

  /** Sends each row to its side, and returns where the right side starts. */
  private divide(node: number, feature: number, start: number, end: number): number {
    const { isLeft } = this;
    const { members, cut } = this.nodes;
    const { values } = this.features[feature];
    const search = this.searches[feature];
    if (search instanceof LevelSplitter) {
      cut[node] = this.goesLeft.length;
      for (const side of search.goesLeft) this.goesLeft.push(side);
      for (let i = start; i < end; i++) isLeft[members[i]] = search.goesLeft[values[members[i]]];
    } else {
      for (let i = start; i < end; i++) isLeft[members[i]] = +(values[members[i]] < cut[node]);
    }
    for (const other of this.searches) {
      if (other !== search && other instanceof Int32Array) this.partition(other, start, end);
    }
    return this.partition(members, start, end);
  }

  /** Keeps the order on each side. Writing to both sides avoids an unpredictable branch. */
  private partition(rows: Int32Array, start: number, end: number): number {
    const { isLeft, spare } = this;
    let left = start;
    let right = 0;
    for (let i = start; i < end; i++) {
      const row = rows[i];
      rows[left] = spare[right] = row;
      left += isLeft[row];
      right += 1 - isLeft[row];
    }
    for (let i = 0; i < right; i++) rows[left + i] = spare[i];
    return left;
  }
}

/**
 * A regression or classification tree with cost-complexity pruning (Breiman, Friedman, Olshen and
 * Stone 1984): splits by squared error or Gini impurity, pruned by squared error or
 * misclassification.
 */
export function growTree(
  features: readonly SortedFeature[],
  outcome: TreeOutcome,
  settings: TreeSettings,
): Tree {
  return new Grower(features, outcome, settings).run();
}
