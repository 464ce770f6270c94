import { parseDocument } from "yaml";
import { InputError } from "../numerics/errors.js";

/** As in a study file: a number, a word, `[a, b]` or `{a: 1}`. Anything else is text, such as a formula. */
function valueOf(key: string, text: string): unknown {
  const document = parseDocument(text, { prettyErrors: false });
  const structured = /^[[{]/.test(text);
  if (structured && document.errors.length > 0) {
    throw new InputError(
      `--set ${key}`,
      `${document.errors[0].message}.`,
      "Write a list as [a, b] and a map as {a: 1}, in quotes for the shell.",
    );
  }
  const value: unknown = document.errors.length > 0 ? text : document.toJS();
  return structured || typeof value === "number" || typeof value === "boolean" ? value : text;
}

/** The options that `--set` gives; `imputer.age=pmm` sets one entry of a map. */
export function optionsOf(settings: readonly [string, string][] = []): Record<string, unknown> {
  const options = new Map<string, unknown>();
  for (const [key, text] of settings) {
    const [name, ...rest] = key.split(".");
    const before = options.get(name);
    if (
      before !== undefined &&
      (rest.length === 0 || typeof before !== "object" || Array.isArray(before))
    ) {
      throw new InputError(
        `--set ${key}`,
        `${name} is already set.`,
        "Set it once, or once for each column.",
      );
    }
    const value = valueOf(key, text);
    options.set(
      name,
      rest.length === 0 ? value : { ...(before as object), [rest.join(".")]: value },
    );
  }
  return Object.fromEntries(options);
}
