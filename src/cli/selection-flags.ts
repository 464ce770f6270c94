import type { StudyOptions } from "../runner/work.js";

export interface SelectionFlags {
  readonly where?: readonly [string, string][];
  readonly methods?: string[];
  readonly seed?: number;
  readonly plugin?: string[];
  readonly dataDir?: string;
}

/** Repeating `--where` for one factor keeps each of the levels. */
export function selectionOf({
  where,
  methods,
  seed,
  plugin,
  dataDir,
}: SelectionFlags): StudyOptions {
  const levels = new Map<string, string[]>();
  for (const [name, text] of where ?? [])
    levels.set(name, [...(levels.get(name) ?? []), ...text.split("|")]);
  return { where: where && Object.fromEntries(levels), methods, seed, plugins: plugin, dataDir };
}
