// Turns zod's complaints into a path, a cause and a remedy.
import { z } from "zod";
import { suggest } from "../numerics/suggest.js";

export type Path = readonly (string | number)[];

export interface SchemaProblem {
  readonly path: Path;
  /** Whether the fault is the last key of the path, as opposed to its value. */
  readonly atKey: boolean;
  readonly reason: string;
  readonly remedy: string;
}

/** `otherwise` names the other types that its place accepts. */
type Issue = z.core.$ZodIssue & { readonly otherwise?: string };
type JsonSchema = z.core.JSONSchema.BaseSchema;

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "keys with values",
  record: "keys with values",
};

export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: "input", unrepresentable: "any", target: "draft-7" });
}

function branches(schema: unknown): JsonSchema[] {
  if (typeof schema !== "object" || schema === null) return [];
  const { anyOf = [], oneOf = [] } = schema as JsonSchema;
  return [schema as JsonSchema, ...[...anyOf, ...oneOf].flatMap(branches)];
}

/** The JSON Schemas that may apply at a path. */
function schemasAt(schema: z.ZodType, path: Path): JsonSchema[] {
  return path.reduce(
    (found, key) =>
      found.flatMap((at) => branches(at.properties?.[key] ?? at.items ?? at.additionalProperties)),
    branches(jsonSchemaOf(schema)),
  );
}

function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((inner, key) => (inner as Record<string, unknown> | null)?.[key], value);
}

/** In a union, the complaints of the branch that the value was evidently meant for. */
function flatten(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const misfit = (inner: Issue): boolean =>
    inner.path.length === 0 && inner.code === "invalid_type";
  const meant = issue.errors.find((branch) => !branch.flatMap(flatten).some(misfit));
  const wanted = issue.errors
    .filter((branch) => branch !== meant)
    .flat()
    .flatMap(flatten)
    .flatMap((inner) =>
      inner.code === "invalid_type" && misfit(inner)
        ? (TYPE_WORDS[inner.expected] ?? inner.expected)
        : [],
    );
  const expected = [...new Set(wanted)].join(" or ");
  if (meant) {
    return meant.flatMap(flatten).map((inner) => ({
      ...inner,
      ...(inner.path.length === 0 && expected && { otherwise: expected }),
      path: [...issue.path, ...inner.path],
    }));
  }
  return [{ code: "invalid_type", expected, path: issue.path, message: issue.message } as Issue];
}

function describeValue(value: unknown): string {
  if (value === null) return "empty";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "keys with values";
  return typeof value === "string" ? `"${value.slice(0, 60)}"` : String(value);
}

function explain(issue: Issue, schema: z.ZodType, root: unknown): SchemaProblem {
  const path = issue.path as Path;
  const value = valueAt(root, path);
  const at = (reason: string, remedy: string): SchemaProblem => ({
    path,
    atKey: false,
    reason,
    remedy,
  });
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    const known = schemasAt(schema, path).flatMap((found) => Object.keys(found.properties ?? {}));
    const remedy = known.length > 0 ? suggest(key, known) : "Remove it: nothing can be set here.";
    return { path: [...path, key], atKey: true, reason: `The key "${key}" is unknown.`, remedy };
  }
  if (value === undefined && issue.code !== "custom") {
    const meaning = schemasAt(schema, path).find((found) => found.description)?.description;
    return at(`"${path.at(-1)}" is required.`, `Add it.${meaning ? ` ${meaning}` : ""}`);
  }
  const found = `The value is ${describeValue(value)}.`;
  switch (issue.code) {
    case "invalid_type":
      return at(
        found,
        /^\d[\d_,]+$/.test(String(value)) &&
          typeof value === "string" &&
          /number|int/.test(issue.expected)
          ? "Write the number with digits only, and no quotes."
          : `Give ${TYPE_WORDS[issue.expected] ?? issue.expected}.`,
      );
    case "invalid_value":
      return at(
        `${describeValue(value)} is not a valid choice.`,
        suggest(String(value), issue.values.map(String)) +
          (issue.otherwise ? ` Or give ${issue.otherwise}.` : ""),
      );
    case "too_small":
      if (issue.origin === "string" || issue.origin === "array")
        return at("It has too few entries.", `Give at least ${issue.minimum}.`);
      return at(found, `It must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}.`);
    case "too_big":
      return at(
        issue.origin === "array" ? "The list is too long." : found,
        `The limit is ${issue.inclusive ? "" : "below "}${issue.maximum}.`,
      );
    case "invalid_key":
      return {
        ...at(`The name "${path.at(-1)}" cannot be used.`, issue.issues[0].message),
        atKey: true,
      };
    default:
      return at(found, issue.message);
  }
}

/** The parsed value; otherwise throws what `fail` makes of the most telling problem. */
export function parseWith<T>(
  schema: z.ZodType<T>,
  value: unknown,
  fail: (problem: SchemaProblem) => Error,
): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const issues = parsed.error.issues.flatMap(flatten);
  // A misspelt key also shows up as a missing one, and the spelling is what needs mending.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  throw fail(explain(issue, schema, value));
}
