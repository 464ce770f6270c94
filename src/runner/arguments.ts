// Checks of the options objects that public functions take.
import { z } from "zod";
import { parseWith } from "../methods/schema-problem.js";
import { InputError } from "../numerics/errors.js";
import { MOST_WORKERS } from "./pool.js";

export const seedArgument = z.int().optional();
export const workersArgument = z.int().min(1).max(MOST_WORKERS).optional();
export const pluginsArgument = z.array(z.unknown()).optional();

/** Refuses unknown or ill-typed options of the function called `name`. */
export function checkArguments(name: string, schema: z.ZodType, options: unknown): void {
  parseWith(schema, options, ({ path, reason, remedy }) => {
    const place = path.length > 0 ? `option ${path.join(".")} of ${name}` : `options of ${name}`;
    return new InputError(place, reason, remedy);
  });
}
