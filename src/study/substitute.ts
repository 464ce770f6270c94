import type { Path } from "../methods/schema-problem.js";
import { suggest } from "../numerics/suggest.js";
import type { Scenario, Setting } from "./factors.js";
import type { StudySource } from "./source.js";

const REFERENCE = /\$([\p{L}_][\p{L}\p{M}\p{N}_.]*)/gu;

/**
 * Replaces each `$name` in options by the scenario's value: whole if it stands alone, as text if
 * it is part of a formula. The factors it draws on are added to `used`.
 */
export function substitute(
  source: StudySource,
  scenario: Scenario,
  value: unknown,
  path: Path,
  used: Set<string>,
): unknown {
  if (typeof value === "object" && value !== null) {
    const entries = Object.entries(value).map(
      ([key, item]) => [key, substitute(source, scenario, item, [...path, key], used)] as const,
    );
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  }
  if (typeof value !== "string") return value;
  const setting = (name: string): Setting => {
    const found = scenario.settings.get(name);
    if (!found)
      throw source.error(
        path,
        `No factor sets "${name}".`,
        suggest(name, scenario.settings.keys()),
      );
    used.add(found.factor);
    return found;
  };
  const [first] = value.matchAll(REFERENCE);
  if (first?.[0] === value) return setting(first[1]).value;
  return value.replace(REFERENCE, (_, name: string) => String(setting(name).value));
}
