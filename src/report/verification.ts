// What `verify` found, for CI systems.
import { escapeMarkdown, markdownRow } from "./markdown.js";
import { counted } from "./numbers.js";

export interface Problem {
  readonly method?: string;
  readonly message: string;
}

export interface Verification {
  readonly kind: "verification";
  readonly study: string;
  readonly directory: string;
  readonly passed: boolean;
  /** Why nothing was checked: the study's data file is not here. It does not fail the study. */
  readonly skipped?: string;
  readonly problems: readonly Problem[];
  /** How many replicates of a method were recomputed. */
  readonly recomputed: number;
  /** The methods that `skipSlowerThan` spared. */
  readonly notRecomputed?: readonly string[];
}

export function recomputedText({ recomputed, notRecomputed }: Verification): string {
  const spared = notRecomputed ? `, none of ${notRecomputed.join(", ")}` : "";
  return `${counted(recomputed, "replicate")} recomputed${spared}`;
}

export function problemText({ method, message }: Problem): string {
  return method === undefined ? message : `${method}: ${message}`;
}

export function verificationTotals(all: readonly Verification[]): string {
  const skipped = all.filter((one) => one.skipped).length;
  const passed = all.filter((one) => one.passed).length - skipped;
  return `${passed} of ${all.length} verified${skipped > 0 ? `, ${skipped} skipped` : ""}.`;
}

function xml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** JUnit XML, with a test case for each study. */
export function junitXml(all: readonly Verification[]): string {
  const cases = all.map(({ study, skipped, problems }) => {
    const lines = problems.map((problem) => xml(problemText(problem)));
    const inner = skipped
      ? `<skipped message="${xml(skipped)}"/>`
      : lines.length > 0
        ? `<failure message="${lines[0]}">${lines.join("\n")}</failure>`
        : "";
    return `    <testcase classname="lacuna verify" name="${xml(study)}">${inner}</testcase>`;
  });
  const counts = `tests="${all.length}" failures="${all.filter((one) => !one.passed).length}" errors="0" skipped="${all.filter((one) => one.skipped).length}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    "<testsuites>",
    `  <testsuite name="lacuna verify" ${counts}>`,
    ...cases,
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}

/** A Markdown job summary, with failures first. */
export function verificationMarkdown(all: readonly Verification[]): string {
  const rows = all
    .toSorted((a, b) => +a.passed - +b.passed)
    .map((one) => {
      const { study, passed, skipped, problems } = one;
      const details =
        skipped ?? (passed ? recomputedText(one) : problems.map(problemText).join(" "));
      return markdownRow([
        escapeMarkdown(study),
        skipped ? "skipped" : passed ? "ok" : "**failed**",
        escapeMarkdown(details),
      ]);
    });
  return [
    "## lacuna verify",
    "",
    verificationTotals(all),
    "",
    "| Study | Result | Details |",
    "|---|---|---|",
    ...rows,
    "",
  ].join("\n");
}
