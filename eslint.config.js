import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** A folder may import only from the folders before it. */
const LAYERS = [
  "numerics",
  "data",
  "language",
  "models",
  "survey",
  "estimands",
  "methods",
  "study",
  "report",
  "io",
  "runner",
  "notebook",
  "cli",
];
const LAST_PURE_LAYER = LAYERS.indexOf("report");

function layerRules(layer, position) {
  const later = [...LAYERS.slice(position + 1), "api"].join("|");
  const upwards = `^(\\.\\./)+((${later})/|index\\.js)`;
  const message = `${layer}/ may import only from the folders before it (docs/architecture.md).`;
  const patterns = [{ regex: upwards, message }];
  const rules = {
    "no-restricted-imports": ["error", { patterns }],
    "no-restricted-syntax": [
      "error",
      { selector: `ImportExpression[source.value=/${upwards.replaceAll("/", "\\x2f")}/]`, message },
    ],
  };
  if (position <= LAST_PURE_LAYER) {
    patterns.push({ regex: "^node:", message: `${layer}/ is pure: no files, clock or console.` });
    rules["no-restricted-globals"] = ["error", "console", "process", "performance"];
    rules["no-restricted-properties"] = [
      "error",
      { object: "Math", property: "random", message: "Take a RandomStream." },
      { object: "Date", property: "now", message: `${layer}/ is pure: no clock.` },
    ];
  }
  return { files: [`src/${layer}/**/*.ts`], rules };
}

export default tseslint.config(
  { ignores: ["build", "dist", "results", "**/*.generated.ts"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
  ...LAYERS.map(layerRules),
);
