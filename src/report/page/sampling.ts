// A study's finite population and sampling design, in words.
import type { StudySource } from "../../study/source.js";
import { element } from "../html.js";
import { code, isMapping, otherSettings, valueAt, written } from "./prose.js";

export function populationSection(source: StudySource): string {
  const path = ["population"];
  const kind = valueAt(source, isMapping(source, path) ? [...path, "kind"] : path);
  if (kind === undefined) return "";
  const count = Number(valueAt(source, [...path, "count"]) ?? 1);
  const fixed =
    count > 1
      ? `${count} fixed populations share the replicates`
      : "One fixed population serves every replicate";
  const sentences = [
    `${kind === "fixed" ? fixed : "The population is redrawn for every replicate"}${otherSettings(source, path, ["kind", "count", "fixed_response"])}.`,
    "An estimate is judged against the value in its own population.",
    valueAt(source, [...path, "fixed_response"])
      ? "Values are deleted in the population, not in each sample."
      : "",
  ];
  return element("p", sentences.filter(Boolean).join(" "));
}

export function sampleSection(source: StudySource, block: "sample" | "second_sample"): string {
  const path = [block];
  if (source.keys(path).length === 0) return "";
  const [size, probability, strata, cluster, weights] = [
    "size",
    "probability",
    "strata",
    "cluster",
    "weights",
  ].map((key) => {
    const text = written(source, [...path, key]);
    return text && code(text);
  });
  const replacement = valueAt(source, [...path, "replace"]) ? "with" : "without";
  const selection = valueAt(source, [...path, "bootstrap"])
    ? `Each replicate draws as many ${cluster ? "clusters" : "units"} as the data have, with replacement${strata && ", within strata"}`
    : size
      ? `Each replicate draws ${size} ${cluster ? "clusters" : "units"} at random, ${replacement} replacement${strata && ", from each stratum"}`
      : probability
        ? `Each replicate is a Poisson sample with inclusion probability ${probability}`
        : "The data are themselves the sample";
  const covered = [
    ...(size ? ["size", "replace"] : ["probability"]),
    "strata",
    "cluster",
    "weights",
    "bootstrap",
    "independent",
  ];
  const sentences = [
    `${selection}${otherSettings(source, path, covered)}.`,
    valueAt(source, [...path, "independent"]) &&
      "They stand for independent rows from an infinite population.",
    strata && `Strata are given by ${strata}.`,
    cluster && `Clusters are given by ${cluster}.`,
    weights && `The sampling weights are ${weights}.`,
  ];
  return element("p", sentences.filter(Boolean).join(" "));
}
