// A study's design in words, in the order of Morris, White and Crowther (2019): data, estimands, methods, measures.
import { stringify } from "yaml";
import { GENERATORS } from "../../language/generators.js";
import type { Path } from "../../methods/schema-problem.js";
import { type MetricName, metricNamed } from "../../study/metrics.js";
import type { StudySource } from "../../study/source.js";
import type { Study } from "../../study/study.js";
import { levelText } from "../charts/chart.js";
import { element, escapeHtml, textElement } from "../html.js";
import { factorsSection } from "./factors.js";
import {
  bold,
  bullets,
  code,
  condition,
  isMapping,
  otherSettings,
  series,
  valueAt,
  written,
} from "./prose.js";
import { populationSection, sampleSection } from "./sampling.js";

/** Top-level keys that the report covers in its own words; any other is shown as YAML. */
const DESCRIBED = [
  ...["lacuna", "title", "description", "seed", "replications", "level"],
  ...[
    "factors",
    "scenarios",
    "skip",
    "data",
    "population",
    "sample",
    "second_sample",
    "missingness",
    "estimands",
    "methods",
  ],
  ...["metrics", "reference", "tables", "figures"],
];

/** An entry's own text, or that under `key` if it is a mapping. */
function mainText(source: StudySource, path: Path, key: string): string {
  return written(source, isMapping(source, path) ? [...path, key] : path);
}

function onlyWhere(source: StudySource, path: Path): string {
  const filter = condition(source, [...path, "only"]);
  return filter && ` Only where ${filter}.`;
}

function variableItem({ source, library }: Study, name: string): string {
  const path = ["data", "variables", name];
  const text = mainText(source, path, "value");
  const [, called = ""] = /^(\w+)\([^()]*\)$/.exec(text) ?? [];
  const drawn =
    called === "categorical" || GENERATORS.has(called) || library.generators.has(called);
  const verb = drawn ? "is drawn from" : "is";
  const hidden = valueAt(source, [...path, "latent"]) ? " It is hidden from the methods." : "";
  const settings = otherSettings(source, path, ["value", "latent"]);
  return `${code(name)} ${verb} ${code(text)}${settings}.${hidden}`;
}

/** The order of parameters, which readers cannot guess: is it a standard deviation or a variance? */
function parameterNote({ source, library }: Study): string {
  const text = ["factors", "data"].map((key) => written(source, [key])).join(" ");
  const called = new Set([...text.matchAll(/(\w+)\(/g)].map(([, name]) => name));
  const forms = [...new Map([...GENERATORS, ...library.generators]).values()]
    .filter(({ name }) => called.has(name))
    .map(({ name, parameters }) => code(`${name}(${parameters.join(", ")})`));
  return forms.length > 0 ? element("p", `Distributions are written ${series(forms)}.`) : "";
}

function dataSection(study: Study): string {
  const { source } = study;
  const names = source.keys(["data", "variables"]);
  if (source.keys(["data"]).length === 0) return "";
  const size = written(source, ["data", "size"]);
  const file = written(source, ["data", "file"]);
  const subject = source.keys([]).includes("population") ? "The population" : "Each dataset";
  const facts = [file && `comes from the file ${code(file)}`, size && `has ${code(size)} rows`];
  const settings = otherSettings(source, ["data"], ["file", "size", "variables"]);
  const opening = `${subject} ${series(facts.filter(Boolean)) || "is generated"}${settings}.`;
  return [
    element("p", opening + (names.length > 1 ? " These variables are generated, in order:" : "")),
    bullets(names.map((name) => variableItem(study, name))),
    parameterNote(study),
  ].join("");
}

function missingnessItem({ source }: Study, name: string): string {
  const path = ["missingness", name];
  if (source.keys(path).includes("count"))
    return `${code(name)} loses exactly ${code(written(source, [...path, "count"]))} values${otherSettings(source, path, ["count"])}.`;
  const state = source.keys(path).includes("observed") ? "observed" : "missing";
  const probability = code(written(source, [...path, state]));
  return `${code(name)} is ${state} with probability ${probability}${otherSettings(source, path, [state])}.`;
}

function estimandItem({ source }: Study, label: string): string {
  const path = ["estimands", label];
  const truth = written(source, [...path, "truth"]);
  const stated = truth ? `, whose true value is ${code(truth)}` : "";
  const settings = otherSettings(source, path, ["of", "truth", "only"]);
  return `${bold(label)} is ${code(mainText(source, path, "of"))}${stated}${settings}.${onlyWhere(source, path)}`;
}

function estimandsSection(study: Study): string {
  const { source } = study;
  const labels = source.keys(["estimands"]);
  const unstated = labels.some((label) => !source.keys(["estimands", label]).includes("truth"));
  const note =
    "Where no true value is stated, an estimand of the data is judged against its value in the population, or else in a very large complete sample.";
  return (
    bullets(labels.map((label) => estimandItem(study, label))) +
    (unstated ? textElement("p", note) : "")
  );
}

function methodsSection({ source, library, methodLabels }: Study): string {
  const explained = new Set<string>();
  const items = methodLabels.map((label) => {
    const path = ["methods", label];
    const name = mainText(source, path, "use");
    const method = explained.has(name) ? undefined : library.methods.get(name);
    explained.add(name);
    const limited = source.keys(path).includes("estimands");
    const estimands = series(source.labels([...path, "estimands"]).map(bold));
    const about = method && `${method.summary}${method.source ? ` Source: ${method.source}.` : ""}`;
    return [
      `${bold(label)} uses ${code(name)}${otherSettings(source, path, ["use", "estimands", "only"])}.`,
      limited ? ` It estimates only ${estimands}.` : "",
      onlyWhere(source, path),
      about ? element("div", escapeHtml(about), { class: "aside" }) : "",
    ].join("");
  });
  return bullets(items);
}

function measuresSection({ source, spec }: Study, metrics: readonly MetricName[]): string {
  const reference = source.label(["reference"]);
  const opening = `Intervals have level ${levelText(spec.level)}. A replicate in which a method fails is counted, and left out of that method's measures.`;
  return [
    element("p", opening + (reference && ` The reference method is ${bold(reference)}.`)),
    bullets(metrics.map((name) => `${code(name)}: ${escapeHtml(metricNamed(name).meaning)}.`)),
  ].join("");
}

export function designHtml(study: Study, metrics: readonly MetricName[]): string {
  const { source } = study;
  const others = source
    .keys([])
    .filter((key) => !DESCRIBED.includes(key))
    .map((key) => [
      key[0].toUpperCase() + key.slice(1),
      textElement("pre", stringify({ [key]: valueAt(source, [key]) })),
    ]);
  const deletions = source.keys(["missingness"]).map((name) => missingnessItem(study, name));
  const sections = [
    ["Scenarios", factorsSection(study)],
    ["Data", dataSection(study)],
    ["Population", populationSection(source)],
    ["Sample", sampleSection(source, "sample")],
    ["Second sample", sampleSection(source, "second_sample")],
    ...others,
    ["Missingness", bullets(deletions)],
    ["Estimands", estimandsSection(study)],
    ["Methods", methodsSection(study)],
    ["Performance measures", measuresSection(study, metrics)],
  ];
  return sections
    .filter(([, html]) => html)
    .map(([heading, html]) => textElement("h3", heading) + html)
    .join("\n");
}
