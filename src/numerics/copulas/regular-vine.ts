// Simplified regular vines, given as a list of edges. The list may stop short of a whole vine.
import type { RandomStream } from "../random.js";
import { filled } from "../vectors.js";
import { conditionalQuantiles, conditioned, type PairCopula, transposed } from "./pair-copula.js";
import { type CopulaData, Uniforms } from "./uniforms.js";

/** The two variables that a pair copula joins, and then those that it is conditional on. */
export type Edge = readonly number[];

function keyOf(variable: number, given: readonly number[]): string {
  return `${variable}|${given.toSorted((a, b) => a - b).join()}`;
}

/** For each conditional distribution that the edges give, the edge and which of its pair it is of. */
function sourcesOf(edges: readonly Edge[]): Map<string, readonly [edge: number, side: number]> {
  const sources = new Map<string, readonly [number, number]>();
  edges.forEach(([a, b, ...given], k) => {
    sources.set(keyOf(a, [b, ...given]), [k, 0]).set(keyOf(b, [a, ...given]), [k, 1]);
  });
  return sources;
}

/**
 * The variables in an order in which they can be drawn, each with its edges to earlier ones from the
 * first tree up. Undefined if there is none, as when the edges close a cycle.
 */
function drawingOrder(edges: readonly Edge[]): [variable: number, edges: number[]][] | undefined {
  const variables = new Set(edges.flat());
  let left = [...edges.keys()].sort((k, l) => edges[k].length - edges[l].length);
  const order: [number, number[]][] = [];
  const edgesOf = (variable: number): number[] => left.filter((k) => edges[k].includes(variable));
  const isLeaf = (variable: number): boolean =>
    edgesOf(variable).every(
      (k, tree) => edges[k].length === tree + 2 && edges[k].indexOf(variable) < 2,
    );
  while (variables.size > 0) {
    const leaf = [...variables].findLast(isLeaf);
    if (leaf === undefined) return undefined;
    order.unshift([leaf, edgesOf(leaf)]);
    left = left.filter((k) => !edges[k].includes(leaf));
    variables.delete(leaf);
  }
  return order;
}

/** Why the edges are not part of a vine, if they are not. */
export function vineProblem(
  edges: readonly Edge[],
  nameOf: (variable: number) => string,
): string | undefined {
  const sources = sourcesOf(edges);
  for (const edge of edges) {
    const [text, given] = [`The edge [${edge.map(nameOf).join(", ")}]`, edge.slice(2)];
    if (edge.length < 2) return `${text} needs two variables.`;
    if (new Set(edge).size < edge.length) return `${text} names a variable twice.`;
    const lacking = edge
      .slice(0, 2)
      .find((own) => given.length > 0 && !sources.has(keyOf(own, given)));
    if (lacking !== undefined)
      return `${text} needs ${nameOf(lacking)} given ${given.map(nameOf).join(", ")}, which no other edge provides.`;
  }
  return drawingOrder(edges) ? undefined : "The edges repeat a pair, or close a cycle.";
}

/** The arguments of each pair copula, worked out from the margins when first needed. */
export class VineArguments {
  private readonly edges: readonly Edge[];
  private readonly copulas: readonly PairCopula[];
  private readonly margins: readonly CopulaData[];
  private readonly sources: ReturnType<typeof sourcesOf>;
  private readonly known = new Map<string, CopulaData>();

  /** `copulas` and `margins` may be filled in as they come to be needed. */
  constructor(
    edges: readonly Edge[],
    copulas: readonly PairCopula[],
    margins: readonly CopulaData[],
  ) {
    this.edges = edges;
    this.copulas = copulas;
    this.margins = margins;
    this.sources = sourcesOf(edges);
  }

  /** One of an edge's pair, given the edge's other variables. */
  of(edge: number, side: number): CopulaData {
    const [variable, given] = [this.edges[edge][side], this.edges[edge].slice(2)];
    if (given.length === 0) return this.margins[variable];
    const key = keyOf(variable, given);
    let found = this.known.get(key);
    if (!found) {
      const [below, own] = this.sources.get(key) as readonly number[];
      const copula = own === 0 ? this.copulas[below] : transposed(this.copulas[below]);
      found = conditioned(copula, this.of(below, own), this.of(below, 1 - own));
      this.known.set(key, found);
    }
    return found;
  }

  /** The same vine with other copulas or margins, which matter only to edges that hold all of `changed`. */
  varied(
    copulas: readonly PairCopula[],
    margins: readonly CopulaData[],
    changed: Edge,
  ): VineArguments {
    const next = new VineArguments(this.edges, copulas, margins);
    for (const [key, data] of this.known) {
      const edge = this.edges[(this.sources.get(key) as readonly number[])[0]];
      if (!changed.every((variable) => edge.includes(variable))) next.known.set(key, data);
    }
    return next;
  }
}

/** A uniform column for each of the variables 0, 1, …, by inverting h-functions. */
export function drawVine(
  edges: readonly Edge[],
  copulas: readonly PairCopula[],
  rows: number,
  random: RandomStream,
): Float64Array[] {
  const weights = filled(rows, 1);
  const margins = Array.from({ length: Math.max(...edges.flat()) + 1 }, () => ({
    upper: new Uniforms(random.uniforms(rows)),
    weights,
  }));
  const vine = new VineArguments(edges, copulas, margins);
  for (const [variable, own] of drawingOrder(edges) ?? []) {
    margins[variable].upper = own.reduceRight((p, k) => {
      const side = edges[k].indexOf(variable);
      const copula = side === 0 ? copulas[k] : transposed(copulas[k]);
      return conditionalQuantiles(copula, p, vine.of(k, 1 - side));
    }, margins[variable].upper);
  }
  return margins.map(({ upper }) => upper.values);
}
