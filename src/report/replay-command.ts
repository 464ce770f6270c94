import type { Incident } from "./study-result.js";

/** One word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The command that shows the first replicate of an incident. `seed` is given if it is not the study's. */
export function replayCommand(
  file: string,
  { scenario, method, replicate }: Incident,
  context: { readonly seed?: number; readonly plugins?: readonly string[] } = {},
): string {
  const words = [
    ...["lacuna", "replay", file],
    ...Object.entries(scenario).flatMap(([name, label]) => ["--where", `${name}=${label}`]),
    ...(method.includes(",") ? [] : ["--methods", method]),
    ...["--replicate", String(replicate)],
    ...(context.seed === undefined ? [] : ["--seed", String(context.seed)]),
    ...(context.plugins ?? []).flatMap((plugin) => ["--plugin", plugin]),
  ];
  return words.map(shellWord).join(" ");
}
