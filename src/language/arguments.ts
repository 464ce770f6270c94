import { suggest } from "../numerics/suggest.js";
import { type Call, ExpressionError, type Node } from "./syntax.js";

/**
 * Matches a call's arguments to parameters as R does: named ones first, then the rest in order.
 * The first `required` parameters must be given.
 */
export function matchArguments(
  call: Call,
  parameters: readonly string[],
  required: number,
  namedOnly: readonly string[] = [],
): Map<string, Node> {
  const byName = namedOnly.map((name) => ` Give ${name} by name, as in ${name} = ….`).join("");
  const usage = `Write ${call.name}(${parameters.join(", ")}).${byName}`;
  const matched = new Map<string, Node>();
  const known = [...parameters, ...namedOnly];
  for (const { name, value } of call.arguments) {
    if (name === undefined) continue;
    if (!known.includes(name)) {
      const reason = `${call.name}() has no argument "${name}".`;
      throw new ExpressionError(value, reason, `${suggest(name, known)} To compare, write ==.`);
    }
    if (matched.has(name)) throw new ExpressionError(value, `"${name}" is given twice.`, usage);
    matched.set(name, value);
  }
  for (const { name, value } of call.arguments) {
    if (name !== undefined) continue;
    const free = parameters.find((parameter) => !matched.has(parameter));
    if (free === undefined) {
      throw new ExpressionError(value, `${call.name}() has too many arguments.`, usage);
    }
    matched.set(free, value);
  }
  const absent = parameters.slice(0, required).find((parameter) => !matched.has(parameter));
  if (absent !== undefined) {
    throw new ExpressionError(call, `${call.name}() needs its argument "${absent}".`, usage);
  }
  return matched;
}

/** An argument that `matchArguments` was told to require. */
export function requiredArgument(matched: ReadonlyMap<string, Node>, name: string): Node {
  return matched.get(name) as Node;
}
