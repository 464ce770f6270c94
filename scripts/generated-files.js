import { METHODS } from "../dist/methods/registry.js";
import { methodReference } from "../dist/report/method-reference.js";
import { studyJsonSchema } from "../dist/study/json-schema.js";

const INTRODUCTION = `# Method reference

\`npm run generate\` writes this page from the registry, and \`lacuna methods NAME\` prints the same.
Options have the same names in a study file, after \`--set\` and in TypeScript.
[Estimands](estimands.md#which-methods-suit-which-estimands) explains "valid for".

`;

export function generatedFiles() {
  return new Map([
    ["study.schema.json", `${JSON.stringify(studyJsonSchema(), null, 2)}\n`],
    ["docs/method-reference.md", INTRODUCTION + methodReference(METHODS)],
  ]);
}
