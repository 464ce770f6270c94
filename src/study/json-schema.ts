import { METHODS } from "../methods/registry.js";
import { jsonSchemaOf } from "../methods/schema-problem.js";
import { amputeOptions } from "./ampute.js";
import { methodEntry, studySchema } from "./schema.js";

type JsonSchema = ReturnType<typeof jsonSchemaOf>;

const FACTOR_REFERENCE = { type: "string", pattern: "^\\$" } as const;

/** Options as a study may write them: any value, at any depth, may be `$factor` instead. */
function allowingFactors(schema: unknown): unknown {
  if (typeof schema !== "object" || schema === null) return schema;
  const { description, default: fallback, ...rest } = withFactorsInside(schema as JsonSchema);
  return { description, default: fallback, anyOf: [rest, FACTOR_REFERENCE] };
}

function withFactorsInside(schema: JsonSchema): JsonSchema {
  const { properties, items, additionalProperties, anyOf } = schema;
  const entries = Object.entries(properties ?? {}).map(([key, inner]) => [
    key,
    allowingFactors(inner),
  ]);
  return {
    ...schema,
    $schema: undefined,
    properties: properties && Object.fromEntries(entries),
    items: Array.isArray(items) ? items : allowingFactors(items),
    additionalProperties: allowingFactors(additionalProperties),
    anyOf: anyOf?.map(withFactorsInside),
  } as JsonSchema;
}

/** The JSON Schema of study files, with each built-in method's options, for editors. */
export function studyJsonSchema(): unknown {
  const study = jsonSchemaOf(studySchema);
  const entry = jsonSchemaOf(methodEntry);
  const use = { anyOf: [{ enum: METHODS.map(({ name }) => name) }, { type: "string" }] };
  const byMethod = METHODS.map((method) => {
    const options = withFactorsInside(jsonSchemaOf(method.options));
    const shared = Object.keys(methodEntry.shape).map((key) => [key, true]);
    const properties = { ...Object.fromEntries(shared), ...options.properties };
    return {
      if: { properties: { use: { const: method.name } } },
      then: { ...options, description: method.summary, properties },
    };
  });
  const properties = { ...entry.properties, use: { ...(entry.properties?.use as object), ...use } };
  const methods = { anyOf: [use, { ...entry, $schema: undefined, properties, allOf: byMethod }] };
  const own = study.properties as Record<string, object>;
  return {
    ...study,
    title: "Lacuna study",
    properties: {
      ...own,
      ampute: { ...own.ampute, ...withFactorsInside(jsonSchemaOf(amputeOptions)) },
      methods: { ...own.methods, additionalProperties: methods },
    },
  };
}
