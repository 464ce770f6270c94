import type { Path } from "../methods/schema-problem.js";
import { suggest } from "../numerics/suggest.js";
import type { StudySource } from "./source.js";

/** Labels by the name of a factor, or of `method`, `estimand` or `metric`. */
export type Labels = Readonly<Record<string, string>>;

/** For each name, the labels that pass. */
export type Filter = ReadonlyMap<string, readonly string[]>;

/** Labels match as text, or as numbers: 0.10 is 0.1. */
export function sameLabel(a: string, b: string): boolean {
  return a === b || (a.trim() !== "" && b.trim() !== "" && Number(a) === Number(b));
}

/** A filter says nothing about names that the labels lack. */
export function passes(filter: Filter, labels: Labels): boolean {
  for (const [name, allowed] of filter) {
    if (Object.hasOwn(labels, name) && !allowed.some((label) => sameLabel(label, labels[name])))
      return false;
  }
  return true;
}

/** The first name or label of a filter that `known` lacks. */
export function filterProblem(
  filter: Filter,
  known: Filter,
): { name: string; isName: boolean; reason: string; remedy: string } | undefined {
  for (const [name, wanted] of filter) {
    const labels = known.get(name);
    if (!labels)
      return {
        name,
        isName: true,
        reason: `There is no factor "${name}".`,
        remedy: suggest(name, known.keys()),
      };
    const odd = wanted.find((label) => !labels.some((other) => sameLabel(label, other)));
    if (odd !== undefined)
      return {
        name,
        isName: false,
        reason: `${name} has no level "${odd}".`,
        remedy: suggest(odd, labels),
      };
  }
  return undefined;
}

/** The filter at a path of the study, checked against `known` if that is given. */
export function readFilter(source: StudySource, path: Path, known?: Filter): Filter {
  const filter = new Map(source.keys(path).map((name) => [name, source.labels([...path, name])]));
  const problem = known && filterProblem(filter, known);
  if (!problem) return filter;
  const { name, isName, reason, remedy } = problem;
  throw isName
    ? source.keyError([...path, name], reason, remedy)
    : source.error([...path, name], reason, remedy);
}

/** Whether the labels pass the filter at a path, or any one of a list of them. */
export function passesAny(source: StudySource, path: Path, known: Filter, labels: Labels): boolean {
  const paths = source.isList(path) ? source.keys(path).map((key) => [...path, key]) : [path];
  return paths.map((own) => readFilter(source, own, known)).some((own) => passes(own, labels));
}

/** Labels in words, as in `n = 200, mechanism = MAR`. */
export function describeLabels(labels: Labels): string {
  return Object.entries(labels)
    .map(([name, label]) => `${name} = ${label}`)
    .join(", ");
}
