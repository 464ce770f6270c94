import { readFileSync } from "node:fs";
import { METHODS } from "../build/methods/registry.js";
import { methodReference } from "../build/report/method-reference.js";
import { studyJsonSchema } from "../build/study/json-schema.js";
import { STUDY_LIMITS } from "../build/study/limits.js";
import { METRICS } from "../build/study/metrics.js";

const INTRODUCTION = `# Method reference

\`npm run generate\` writes this page from the registry, and \`lacuna methods NAME\` prints the same.
Options have the same names in a study file, after \`--set\` and in TypeScript.
[Estimands](estimands.md#which-methods-suit-which-estimands) explains "valid for".

`;

const LIMIT_WORDS = {
  fileBytes: "Characters in the file",
  aliases: "YAML aliases",
  values: "Values, once aliases are expanded",
  nesting: "Depth of nesting, and of names defined through other names",
  scenarios: "Scenarios",
  rows: "Rows",
  variables: "Variables",
  cells: "Rows × variables",
  replications: "Replications",
  estimates: "Estimates in one run, which are all held in memory",
};

/** A page with the text between `<!-- name -->` and `<!-- /name -->` replaced. */
export function withSection(page, name, text) {
  const section = new RegExp(`(?<=<!-- ${name} -->\\n)[^]*(?=<!-- /${name} -->)`);
  return page.replace(section, () => `\n${text}\n\n`);
}

export function table(headings, rows) {
  return [headings, headings.map(() => "---"), ...rows]
    .map((row) => `| ${row.join(" | ")} |`)
    .join("\n");
}

function studyFilePage() {
  const metrics = Object.entries(METRICS).map(([name, { meaning }]) => [`\`${name}\``, meaning]);
  const limits = Object.entries(STUDY_LIMITS).map(([name, most]) => [
    LIMIT_WORDS[name],
    most.toLocaleString("en-US"),
  ]);
  const page = withSection(
    readFileSync("docs/study-files.md", "utf8"),
    "metrics",
    table(["Metric", "Meaning"], metrics),
  );
  return withSection(page, "limits", table(["What", "Limit"], limits));
}

export function generatedFiles() {
  return new Map([
    ["study.schema.json", `${JSON.stringify(studyJsonSchema(), null, 2)}\n`],
    ["docs/method-reference.md", INTRODUCTION + methodReference(METHODS)],
    ["docs/study-files.md", studyFilePage()],
  ]);
}
